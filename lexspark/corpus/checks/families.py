"""What the files with one suffix under one root have in common, judged from a sample.

Among thousands of speeches some always look like something else. So a member is read as its family
is, unless it has a header, a schema or a signature that says otherwise.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, nullcontext
from itertools import islice
from typing import BinaryIO, NamedTuple, TypeVar

from lexspark.corpus.checks.examining import Finding, examine
from lexspark.corpus.detection import NO_RUNNING_TEXT, Part, parts_of
from lexspark.corpus.files.archives import zip_size
from lexspark.corpus.files.listing import Listing
from lexspark.corpus.files.names import suffix_of
from lexspark.corpus.files.opening import CorpusFile, ReadFailure, open_file
from lexspark.corpus.formats.choosing import TELLING_LINES
from lexspark.corpus.formats.records.choice import is_named_text
from lexspark.corpus.reading import PROSE, Families, Family, Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.errors import LexsparkError

T = TypeVar("T")

# Enough to outvote a few odd files, and few enough to open at once from an object store.
_SAMPLED = 24
# Prose that is read as a table loses lines, and a table that is read as prose only gains its ids.
_PROSE_SHARE = 0.2
# The next member of a tar file is reached only by unpacking this one.
_LONG_BYTES = 4 << 20
_ARCHIVES = (".zip", ".tar", ".tgz", ".tbz2", ".txz", "")


class Vote(NamedTuple):
    """How a member is read on its own. A longer one has more ``weight``."""

    file: CorpusFile
    reading: Reading
    weight: int
    ascii: bool


def families_in(
    listing: Listing, poll: Callable[[list[CorpusFile]], Iterable[list[Vote]]]
) -> dict[CorpusFile, Families]:
    """For each file, the families under its root. ``poll`` gives the votes of some files."""
    kin = defaultdict[tuple[str, str], list[CorpusFile]](list)
    for file in listing.files:
        kin[listing.roots[file.uri], suffix_of(file.uri)].append(file)
    sizes = Counter(listing.roots[file.uri] for file in listing.found.values())
    sampled = [
        file
        for (root, suffix), files in kin.items()
        if sizes[root] > 1 or suffix in _ARCHIVES
        # An archive brings a sample of its own.
        for file in spread(files, _SAMPLED // 3 if suffix and suffix in _ARCHIVES else _SAMPLED)
    ]
    votes = defaultdict[str, dict[str, list[Vote]]](dict)
    cast = (vote for some in poll(sampled) for vote in some)
    for vote in sorted(cast, key=lambda vote: vote.reading.source):
        suffix = suffix_of(vote.reading.source)
        votes[listing.roots[vote.file.uri]].setdefault(suffix, []).append(vote)
    families = {
        root: tuple(
            _elected(suffix, own)._replace(members=max(len(own), len(kin.get((root, suffix), ()))))
            for suffix, own in each.items()
        )
        for root, each in votes.items()
    }
    return {file: families.get(root, ()) for (root, _), files in kin.items() for file in files}


def examined_in(listing: Listing, settings: CorpusSettings, most: int) -> list[Finding]:
    """A look at some files, each read as a run over all of them would read it.

    Tables that prove to have no running text are added to those that the listing ignores.
    """
    families = families_in(listing, lambda files: (votes_of(file, settings) for file in files))
    findings = [examine(f, settings, None, families[f]) for f in spread(listing.files, most)]
    for table in (table for finding in findings for table in finding.tables):
        listing.ignored[table] = NO_RUNNING_TEXT
    return findings


def spread(items: Sequence[T], most: int) -> list[T]:
    """Some from all over a listing, since files that differ tend to have names that differ."""
    count = min(most, len(items))
    return [items[i * (len(items) - 1) // max(1, count - 1)] for i in range(count)]


def votes_of(
    file: CorpusFile, settings: CorpusSettings, stream: BinaryIO | None = None
) -> list[Vote]:
    """That of a file, or those of some members of an archive. A bad file has none."""
    votes = []
    try:
        with nullcontext(stream) if stream else open_file(file) as handle:
            share = 0, max(1, zip_size(handle) // _SAMPLED)
            with closing(parts_of(handle, file.uri, settings, share)) as parts:
                for part in islice(parts, 2 * _SAMPLED):
                    if not (isinstance(part, Part) and (head := part.head.strip())):
                        continue
                    lines = head.count(b"\n") or head.count(b"\r")
                    # One line with a tab may be a row as well as a paragraph.
                    if lines or b"\t" not in head or part.reading.format not in PROSE:
                        weight = min(TELLING_LINES, lines)
                        votes.append(Vote(file, part.reading, weight, head.isascii()))
                    if part.reading.archive == "tar" and (part.member_bytes or 0) > _LONG_BYTES:
                        break
    except ReadFailure:
        raise
    except LexsparkError:
        pass
    return votes


def _elected(suffix: str, votes: list[Vote]) -> Family:
    encoding = _commonest((v.reading.encoding, 1) for v in votes if not v.ascii) or ""
    prose = [vote for vote in votes if vote.reading.format in PROSE]
    if len(prose) > _PROSE_SHARE * len(votes):
        wrapping = _commonest((vote.reading.format, vote.weight) for vote in prose)
        return Family(suffix, wrapping or "text", encoding)
    name = _commonest((vote.reading.format, 1) for vote in votes) or ""
    alike = [vote for vote in votes if vote.reading.format == name]
    # Where the text's column is empty, a member on its own takes the titles for the text.
    named = [v for v in alike if v.reading.fields and is_named_text(v.reading.fields[0])]
    alike = named if 4 * len(named) >= len(alike) else alike
    passed_over = {field for vote in alike for field in vote.reading.passed_over}
    ways = [
        (Family(suffix, name, encoding, r.fields, r.names, r.separator, r.columns, r.tagset), 1 + n)
        for _, r, n, _ in alike
    ]
    return (_commonest(ways) or Family())._replace(passed_over=tuple(sorted(passed_over)))


def _commonest(weighed: Iterable[tuple[T, int]]) -> T | None:
    totals = Counter[T]()
    for value, weight in weighed:
        totals[value] += weight
    return next((value for value, total in totals.most_common(1) if total), None)
