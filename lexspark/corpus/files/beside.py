"""Tables that describe the texts of a corpus, and are no part of it."""

from __future__ import annotations

import os
import re

from lexspark.corpus.files.names import excluded_by, shown
from lexspark.corpus.files.opening import CorpusFile
from lexspark.support.storage import local_path, scheme_of

SIDE_TABLE = "table of fields for the text of the same name"
# As ParlaMint has them: NAME.txt, NAME-meta.tsv, and that in English as NAME-meta-en.tsv.
_SIDE_TABLE = re.compile(r"(.*[^/])[-_.]meta(?:data)?(?:-[a-z]{2,3})?\.[ct]sv", re.I)


def described_by(name: str) -> str | None:
    """The path, without its suffix, of the text that a table of this name would belong to."""
    return match[1] if (match := _SIDE_TABLE.fullmatch(name)) else None


def set_tables_aside(
    found: dict[str, CorpusFile], ignored: dict[str, str], metadata: str
) -> list[CorpusFile]:
    """Take out the files that ``corpus.metadata`` names, and those beside a text of their name.

    Gives the latter.
    """
    globs = [metadata] if metadata else []
    if metadata and scheme_of(metadata) == "file":
        globs = [local_path(metadata), os.path.realpath(local_path(metadata))]
    for identity, file in list(found.items()):
        if excluded_by(identity, globs) or excluded_by(file.uri, globs):
            ignored[shown(found.pop(identity).uri)] = "corpus.metadata"
    stems = {identity: described_by(file.uri) for identity, file in found.items()}
    if not any(stems.values()):
        return []
    uris = [found[identity].uri for identity, stem in stems.items() if not stem]
    texts = {uri.rsplit(".", suffixes)[0] for uri in uris for suffixes in (1, 2)}
    first: dict[str | None, CorpusFile] = {}
    for identity in sorted((i for i, stem in stems.items() if stem in texts), key=len):
        table = found.pop(identity)
        ignored[shown(table.uri)] = SIDE_TABLE
        first.setdefault(stems[identity], table)
    return sorted(first.values(), key=lambda table: table.uri)
