"""The account of what was read, and of what was skipped or repaired on the way."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from lexspark.corpus.fields.census import Census
from lexspark.corpus.problems import Problem, intolerable, refusal
from lexspark.errors import LexsparkError

if TYPE_CHECKING:
    from lexspark.corpus.settings import CorpusSettings

HEADER = "header row"
NO_LEMMA = "lemma missing or unknown (the word stands in)"
STRAY_BYTES = "word with bytes outside UTF-8 (read as cp1252)"
NOT_A_WORD = "multiword range or empty node"
NOT_AN_ARTICLE = "redirect or page that is not an article"
NO_TEXT = "record with empty text"
MALFORMED = "line without the expected columns"
UNKNOWN_TAG = "tag outside the tagset (kept as a non-word)"
GARBLED = "control or replacement character"
FILTERED = "document that corpus.where leaves out"
DROPPED_COPY = "token in a copy that corpus.copies leaves out"
IGNORED_MEMBER = "archive member that is documentation, a licence or hidden"
NOT_A_PAGE = "WARC record without text or plain HTML"
BAD_ROW = "row without the expected cells"
UNTAGGED = "token without a tag"
UNCLOSED = "element or bracket that is never closed"
BAD_RECORD = "record that is not a JSON object"
NO_FIELD = "record without the text field"
CUT_PAGE = "incomplete wiki page"
ADDED = "caption, credit or note that a transcriber added"
NOT_A_MESSAGE = "notice or attachment in a chat"
FAILED_REQUEST = "WARC answer that is an error or a redirect"
NO_TEXT_LAYER = "page without text, such as a scan"
BAD_WARC = "WARC record that is cut short"
NOT_ENGLISH = "sentence that does not look English (kept)"
MARKUP = "line of tags or markup in plain text (kept)"

# What was cut off cannot be counted. It is taken to be a paragraph.
UNCLOSED_TOKENS = 100

# Reasons that point to a wrong reading when they are common, and what mends each.
_MENDS = {
    MALFORMED: "Check corpus.format and corpus.columns",
    UNKNOWN_TAG: "Check corpus.tagset and corpus.columns",
    GARBLED: "Check that it is text, and check corpus.encoding",
    BAD_RECORD: "Check corpus.format",
    BAD_ROW: "Check its quotation marks, and corpus.format",
    UNTAGGED: "Check corpus.format",
    UNCLOSED: "Check that the file is complete",
    NO_FIELD: "Check corpus.text_column",
    BAD_WARC: "Check that the file is complete",
    CUT_PAGE: "Check that the dump is complete",
    MARKUP: "Keep each format in files of its own, and check corpus.format",
    NOT_ENGLISH: "Check corpus.language",
}
_DROPPED = (BAD_RECORD, BAD_ROW, NO_FIELD, CUT_PAGE, BAD_WARC, UNTAGGED, UNCLOSED)
# A title line or two must not condemn a small file.
_FEW_TOKENS = 12
_FEW_FOREIGN_TOKENS = 100


@dataclass
class Tally:
    """The ``tokens``, ``sentences`` and faults of a corpus, however it is cut into blocks.

    ``skipped`` maps a reason to its count and example. ``files`` maps a file to its size in tokens
    (under ``""``) and to the tokens that each fault touched, so that one misread file shows among
    many good ones; ``examples`` has an example of each of those faults. ``problems`` has the
    files that could not be read, and ``excluded`` the members of archives that were not to be.
    ``census`` has what the documents held of the fields that were looked at. ``languages``
    estimates the characters of prose in each, from windows that depend on the blocks.
    """

    tokens: int = 0
    sentences: int = 0
    skipped: dict[str, tuple[int, str]] = field(default_factory=dict)
    files: dict[str, dict[str, int]] = field(default_factory=dict)
    examples: dict[str, dict[str, str]] = field(default_factory=dict)
    problems: dict[str, Problem] = field(default_factory=dict)
    excluded: dict[str, str] = field(default_factory=dict)
    census: Census = field(default_factory=Census)
    languages: Counter[str] = field(default_factory=Counter, compare=False)

    def add(self, source: str, tokens: int, sentences: int) -> None:
        """Count the ``tokens`` and ``sentences`` that were read from the file ``source``."""
        self.tokens += tokens
        self.sentences += sentences
        self._weigh(source, "", tokens)

    def note(
        self, source: str, reason: str, example: str, count: int = 1, *, tokens: int | None = None
    ) -> None:
        """Count something skipped or repaired.

        Args:
            source: Its file.
            reason: What was wrong.
            example: The text that shows it.
            count: How often it happened.
            tokens: How many it touched. By default ``count``.
        """
        example = " ".join(example[:200].split())[:80].encode("utf-8", "replace").decode()
        self._count(reason, count, example)
        if reason in _MENDS:
            self._weigh(source, reason, count if tokens is None else tokens)
            self._illustrate(source, reason, example)

    def condemn(self, problem: Problem) -> None:
        """Record the ``problem`` for which a file cannot be read."""
        self.problems[problem.source] = min(problem, self.problems.get(problem.source, problem))

    def merge(self, other: Tally) -> Tally:
        """The sum of this and the ``other``, in either order."""
        total = Tally()
        total.absorb(self)
        total.absorb(other)
        return total

    def absorb(self, other: Tally) -> None:
        """Add the ``other`` to this one."""
        self.tokens += other.tokens
        self.sentences += other.sentences
        for reason, (count, example) in other.skipped.items():
            self._count(reason, count, example)
        for source, weights in other.files.items():
            for reason, tokens in weights.items():
                self._weigh(source, reason, tokens)
        for source, examples in other.examples.items():
            for reason, example in examples.items():
                self._illustrate(source, reason, example)
        for problem in other.problems.values():
            self.condemn(problem)
        self.excluded |= other.excluded
        self.census.absorb(other.census)
        self.languages += other.languages

    def as_dict(self) -> dict[str, Any]:
        """The totals, and the reasons with the most frequent first."""
        ranked = sorted(self.skipped.items(), key=lambda item: (-item[1][0], item[0]))
        skipped = [{"reason": why, "count": n, "example": text} for why, (n, text) in ranked]
        return {"tokens": self.tokens, "sentences": self.sentences, "skipped": skipped}

    def to_json(self) -> str:
        """All its counts, for ``from_json``."""
        return json.dumps(asdict(self) | {"languages": self.languages}, sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Tally:
        """The tally whose ``to_json`` gave ``text``."""
        fields = json.loads(text)
        skipped = {reason: tuple(entry) for reason, entry in fields["skipped"].items()}
        problems = {name: Problem(*entry) for name, entry in fields.get("problems", {}).items()}
        census = Census.from_dict(fields.get("census", {}))
        fields["languages"] = Counter(fields.get("languages", {}))
        return cls(**{**fields, "skipped": skipped, "problems": problems, "census": census})

    def _count(self, reason: str, count: int, example: str) -> None:
        before, other = self.skipped.get(reason, (0, example))
        self.skipped[reason] = (before + count, _better(example, other))

    def _weigh(self, source: str, reason: str, tokens: int) -> None:
        weights = self.files.setdefault(source, {})
        weights[reason] = weights.get(reason, 0) + tokens

    def _illustrate(self, source: str, reason: str, example: str) -> None:
        examples = self.examples.setdefault(source, {})
        examples[reason] = _better(example, examples.get(reason, example))


def _better(one: str, other: str) -> str:
    """The choice depends on the examples alone, so not on the order in which they were met."""
    return min(one, other, key=lambda text: (not text[:1].isalpha(), text))


def check_tally(tally: Tally, settings: CorpusSettings) -> None:
    """Refuse a corpus without tokens, or with a file of which too much could not be read.

    ``tally`` is that of the whole corpus, and ``settings`` say how much is too much.
    """
    check_files(tally, settings)
    settings.check(tally.census)
    if not tally.tokens:
        reasons = ", ".join(f"{why}: {n:,}" for why, (n, _) in sorted(tally.skipped.items()))
        raise LexsparkError(
            f"The corpus holds no sentences{f' ({reasons})' if reasons else ''}. "
            "`lexspark inspect PATH` shows how it is read."
        )


def check_files(tally: Tally, settings: CorpusSettings) -> None:
    """Refuse all files whose faults show a wrong reading."""
    if grave := intolerable(problems_in(tally, settings), len(tally.files), tally.tokens):
        raise refusal(grave, alone=len(grave) >= len(tally.files))


def problems_in(tally: Tally, settings: CorpusSettings, least_share: float = 0) -> list[Problem]:
    """The files that could not be read, or whose faults touch too great a share of them."""
    limit, found = max(least_share, settings.max_skipped_share), dict(tally.problems)
    for source, weights in sorted(tally.files.items()):
        faults = dict(weights)
        read, foreign = faults.pop("", 0), faults.pop(NOT_ENGLISH, 0)
        faulty = sum(faults.values())
        dropped = sum(faults.get(why, 0) for why in _DROPPED)
        share = min(1.0, faulty / max(1, read + dropped))
        if share > limit and (faulty > _FEW_TOKENS or share > 0.5 or limit == 0):
            reason = max(sorted(faults), key=faults.__getitem__)
        # A mixed corpus is read with a notice. English text may quote other languages at length.
        elif settings.skip_bad_files and foreign > max(_FEW_FOREIGN_TOKENS, max(0.5, limit) * read):
            reason, share = NOT_ENGLISH, foreign / read
        else:
            continue
        message = (
            f"{source or 'The corpus'} seems to be misread: {share:.0%} of it has faults, mostly "
            f'"{reason}", as in {tally.examples[source][reason]!r}. {_MENDS[reason]}. '
            "`lexspark inspect PATH` shows how it is read; to accept the faults, raise "
            f"--set corpus.max_skipped_share (now {settings.max_skipped_share:g})."
        )
        if source not in found or (found[source].doubtful and reason != NOT_ENGLISH):
            found[source] = Problem(source, message, read * (reason == NOT_ENGLISH))
    return sorted(found.values())
