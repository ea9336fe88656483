"""What the looks at all files add up to: which are read, which are left out, and what to say."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from lexspark.corpus.checks.duplicates import duplicates_among
from lexspark.corpus.checks.examining import Finding
from lexspark.corpus.checks.languages import foreign_files
from lexspark.corpus.detection import NO_RUNNING_TEXT
from lexspark.corpus.files.listing import Listing
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile
from lexspark.corpus.problems import Problem, intolerable, refusal
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tally import Tally, check_tally, problems_in
from lexspark.words.languages.catalogue import ENGLISH

_EXAMPLES = 20
_NAMED = 3


class Survey:
    """Refuses a corpus with bad files, unless those are to be skipped.

    The files in ``closed`` cannot be opened here, so they are not compared byte by byte.
    """

    def __init__(
        self,
        listing: Listing,
        findings: Iterable[Finding],
        settings: CorpusSettings,
        closed: Collection[CorpusFile] = (),
    ) -> None:
        self._listing, self._settings = listing, settings
        self._findings = sorted(findings, key=lambda finding: finding.file.uri)
        self.skipped: dict[str, str] = {}
        self.doubtful: set[str] = set()
        problems = [Problem(*item) for item in listing.unreadable.items()]
        problems += [problem for finding in self._findings for problem in finding.problems]
        prints = [each for finding in self._findings for each in finding.prints]
        alone = {each.source for each in prints} <= {problem.source for problem in problems}
        if settings.skip_bad_files and not alone:
            self.skip([*problems, *foreign_files(self._findings, settings)])
        elif grave := intolerable(problems, len(prints), sum(f.tokens for f in self._findings)):
            raise refusal(grave, alone)
        else:
            self.doubtful = {problem.source for problem in problems}
        self.duplicates = duplicates_among(self.readable, closed)

    @property
    def readable(self) -> list[Finding]:
        return [f for f in self._findings if f.reading and shown(f.file.uri) not in self.skipped]

    def skip(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.skipped.setdefault(problem.source, problem.message)

    def notices(self) -> list[str]:
        said = []
        if self.skipped:
            said.append(f"Skipped as bad: {_some(sorted(self.skipped))}.")
        if tables := [source for finding in self._findings for source in finding.tables]:
            said.append(
                f"Left out, as no running text is in {'them' if tables[1:] else 'it'}: "
                f"{_some(tables)}. If a table describes the texts, --set corpus.metadata=PATH "
                "makes fields of its columns. To read one as text, set corpus.text_column."
            )
        if self.doubtful:
            said.append(
                f"Read, though they do not look like running text: "
                f"{_some(sorted(self.doubtful))}. "
                "They are a small part of the corpus; --exclude or --set "
                "corpus.skip_bad_files=true leaves them out."
            )
        if foreign := [each.source for each in foreign_files(self.readable, self._settings)]:
            said.append(
                f"In another language than most of the corpus: {_some(foreign)}. --exclude or "
                "--set corpus.skip_bad_files=true leaves files out."
            )
        if self.duplicates and self._settings.copies != "drop":
            extra = sum(len(group) - 1 for group in self.duplicates)
            groups = [" = ".join(group[:_NAMED]) for group in self.duplicates]
            said.append(
                f"{extra:,} duplicate file{'s have' if extra > 1 else ' has'} the same content as "
                f"another, which is so counted twice: {_some(groups, 'group')}. "
                "--exclude leaves files out."
            )
        if not any(finding.reading and finding.reading.archive for finding in self._findings):
            unused = set(self._settings.exclude) - set(self._listing.excluded.values())
            said += [f"Nothing was left out by --exclude {glob}." for glob in sorted(unused)]
        return said

    def account(self, tally: Tally, language: str = ENGLISH) -> dict[str, Any]:
        """What was read and what was not. Refuses a corpus that the tally shows to be misread."""
        check_tally(tally, self._settings)
        self.doubtful |= {problem.source for problem in problems_in(tally, self._settings)}
        read, ignored = self.readable, sorted(self._listing.ignored.items())
        empty = (f.file.uri for f in self._findings if not (f.reading or f.problems or f.tables))
        ignored += [(shown(uri), "archive with no member to read") for uri in empty]
        ignored += [(table, NO_RUNNING_TEXT) for f in self._findings for table in f.tables]
        readings = (replace(f.reading, language=language) for f in read if f.reading)
        ways = Counter(tuple(reading.describe().items()) for reading in readings)
        excluded = {file: f"excluded by {glob}" for file, glob in self._listing.excluded.items()}
        left_out = sorted((excluded | tally.excluded | self.skipped).items())
        return {
            **tally.as_dict(),
            "files": len(read),
            "bytes": sum(finding.file.size for finding in read),
            "readings": [{"files": count, **dict(way)} for way, count in ways.items()],
            "ignored_files": len(ignored),
            "ignored": [{"file": file, "reason": why} for file, why in ignored[:_EXAMPLES]],
            "left_out": [{"file": file, "reason": why} for file, why in left_out],
            "duplicates": self.duplicates,
            "doubtful": sorted(self.doubtful),
        }


def _some(names: Sequence[str], kind: str = "file") -> str:
    rest = len(names) - _NAMED
    return "; ".join(names[:_NAMED]) + (
        f"; and {rest:,} more {kind}{'s' * (rest > 1)}" if rest > 0 else ""
    )
