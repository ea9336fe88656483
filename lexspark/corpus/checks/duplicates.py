"""Files with the same content, which would be counted twice."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

import xxhash

from lexspark.corpus.checks.examining import Finding, Print
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile, open_file
from lexspark.corpus.formats.base import SAMPLE_BYTES
from lexspark.errors import LexsparkError

_WINDOWS, _WINDOW_BYTES = 64, 1 << 16


def duplicates_among(
    findings: Sequence[Finding], closed: Collection[CorpusFile] = ()
) -> list[list[str]]:
    """Groups of files that begin alike, and whose lengths do not differ.

    Those that are not packed are also compared in up to 4 MiB from all their parts, unless they are
    ``closed`` to this process.
    """
    by_head, bare = defaultdict[int, list[Print]](list), {}
    for finding in findings:
        reading, bad = finding.reading, {problem.source for problem in finding.problems}
        if reading and reading.describe()["compression"] == "none" and finding.file not in closed:
            bare[shown(finding.file.uri)] = finding.file
        for each in finding.prints:
            by_head[each.head] += [each] * (each.source not in bad)
    groups = []
    for alike in (found for found in by_head.values() if len(found) > 1):
        kinds: dict[tuple[int | None, int | None], list[str]] = {}
        # Those of which most is known come first, so that the others can join them.
        for source, _, length in sorted(
            alike, key=lambda p: (p.source not in bare, not p.length, p)
        ):
            long = source in bare and bare[source].size >= SAMPLE_BYTES
            body = _digest(bare[source]) if long else None
            fitting = (k for k in kinds if length in (None, k[0]) and body in (None, k[1]))
            kinds.setdefault(next(fitting, (length, body)), []).append(source)
        groups += [sorted(sources) for sources in kinds.values() if len(sources) > 1]
    return sorted(groups)


def _digest(file: CorpusFile) -> int:
    digest = xxhash.xxh3_64()
    last = max(0, file.size - _WINDOW_BYTES)
    try:
        with open_file(file) as handle:
            for start in [*range(0, last, max(_WINDOW_BYTES, last // _WINDOWS)), last]:
                handle.seek(start)
                digest.update(handle.read(_WINDOW_BYTES))
    except LexsparkError:  # Reading it will try again, or say why.
        digest.update(ascii(file.uri).encode())
    return digest.intdigest()
