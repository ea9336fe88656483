"""What a comparison, and the questions about a word in a corpus, return."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from lexspark.space.answers import Scored
from lexspark.usage.presenting import figures, frames, summaries
from lexspark.usage.presenting.scene import Scene
from lexspark.usage.presenting.showing import Summary
from lexspark.usage.records import (
    SURE,
    Change,
    CorpusSize,
    Example,
    Frequency,
    Moment,
    Part,
    Path,
    Shift,
)
from lexspark.words.keys import spelling_of
from lexspark.words.lexicons import lexicon_of
from lexspark.words.lookup import UnknownWordError

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

__all__ = [
    "SURE",
    "Change",
    "Changes",
    "Comparison",
    "CorpusSize",
    "Evidence",
    "Example",
    "FieldComparison",
    "Frequency",
    "Moment",
    "Part",
    "Path",
    "Shift",
    "Usage",
]


class Changes:
    """``changes`` has the most changed word first. ``comparison["plane"]`` finds one."""

    changes: list[Change]
    language: str

    @property
    def scene(self) -> Scene:
        """What the tables, the figures and the page are made from."""
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self.changes)

    def __iter__(self) -> Iterator[Change]:
        return iter(self.changes)

    def __getitem__(self, word: str) -> Change:
        by_use = sorted(self.scene.rows, key=lambda row: -row.first_count - row.second_count)
        rows = {row.word: row for row in by_use}
        lexicon = lexicon_of(list(rows), self.language)
        if isinstance(word, str) and word.isupper() and word not in rows:
            word = noun if (noun := f"{spelling_of(word)}-n") in rows else word
        if (key := lexicon.find(word) or lexicon.find(f"{spelling_of(word)}-x")) is None:
            raise UnknownWordError(
                f"{word!r} was not compared. Name it in `words` to have it compared.",
                lexicon.suggest(word),
            )
        return rows[key]

    def to_pandas(self, table: str = "words") -> DataFrame:
        """The results as a pandas DataFrame.

        Args:
            table: ``"words"`` has a row for each word, as changes.csv does. The others are long:
                ``"shifts"`` has a word's dimensions that rose or fell, ``"paths"`` their weights
                in each group or period, ``"frequencies"`` its uses in each, and ``"examples"``
                its sentences.
        """
        return frames.of_comparison(self.scene, table)

    def summary(self, top: int = 15, *, every_word: bool | None = None) -> Summary:
        """The chief findings, as text that a notebook shows as tables.

        Args:
            top: How many of the most changed words to list.
            every_word: List all words, sure or not. By default if there are no more than ``top``.
        """
        every_word = len(self) <= top if every_word is None else every_word
        return Summary(summaries.of_comparison(self.scene, top, every_word))

    def plot(self, word: str) -> Figure:
        """A word's dimensions and frequency, with intervals. ``.savefig("word.pdf")`` keeps it.

        Args:
            word: One of those compared, in any form.
        """
        return figures.of_change(self.scene, self[word])

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


@dataclass(frozen=True)
class Comparison(Changes):
    """Of two sides.

    Attributes:
        space: The space that names the dimensions, such as ``anchored`` or ``english``.
        first: The first side's name and size.
        second: Likewise the second's.
        changes: A ``Change`` for each word, the most changed first.
        notes: What a reader must know to judge the figures.
        glosses: A few words for each dimension whose name could mislead.
        control: The fields whose own effect was taken out.
        cluster: The field whose documents were not taken to be independent.
        language: The code by which a word that is looked up is lemmatised.
    """

    space: str
    first: CorpusSize
    second: CorpusSize
    changes: list[Change] = field(repr=False)
    notes: list[str]
    glosses: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)
    control: Sequence[str] = ()
    cluster: str | None = None
    language: str = "en"

    @property
    def scene(self) -> Scene:
        sides = self.first, self.second
        parts = [Part(side.name, side.tokens, side.units) for side in sides]
        allowed = self.control, self.cluster
        return Scene(
            "sides", self.space, sides, parts, self.changes, self.notes, self.glosses, *allowed
        )


@dataclass(frozen=True)
class FieldComparison(Changes):
    """Of the parts into which a field cuts a corpus.

    Attributes:
        space: The space that names the dimensions, such as ``anchored`` or ``english``.
        corpus: The corpus's name and size.
        by: The field.
        kind: Whether that gave groups, or periods of time.
        parts: The groups, or the periods in order.
        changes: A ``Change`` for each word, the most changed first.
        notes: What a reader must know to judge the figures.
        glosses: A few words for each dimension whose name could mislead.
        control: The fields whose own effect was taken out.
        cluster: The field whose documents were not taken to be independent.
        counted: The frequent words whose uses lie too much in one part for their meaning to be
            compared, such as new ones. They have only a ``frequency`` and a ``note``.
        language: The code by which a word that is looked up is lemmatised.
    """

    space: str
    corpus: CorpusSize
    by: str
    kind: Literal["groups", "time"]
    parts: list[Part] = field(repr=False)
    changes: list[Change] = field(repr=False)
    notes: list[str]
    glosses: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)
    control: Sequence[str] = ()
    cluster: str | None = None
    counted: list[Change] = field(default_factory=list, repr=False)
    language: str = "en"

    @property
    def scene(self) -> Scene:
        found = self.parts, self.changes, self.notes, self.glosses
        asked = self.control, self.cluster, self.by
        return Scene(self.kind, self.space, [self.corpus], *found, *asked, self.counted)


@dataclass(frozen=True)
class Usage:
    """A word's strongest dimensions in one corpus, and the uses on which they rest.

    Attributes:
        space: The name of the space.
        word: The key or phrase that was found.
        count: Its uses.
        documents: How many documents have it.
        dimensions: The strongest first, with their weights.
        glosses: A few of its words for each dimension whose name could mislead.
    """

    space: str
    word: str
    count: int
    documents: int
    dimensions: list[Scored]
    glosses: dict[str, list[str]]

    def to_pandas(self) -> DataFrame:
        """A row for each dimension, with its weight."""
        return frames.frame(["dimension", "weight"], self.dimensions)

    def summary(self) -> Summary:
        """The dimensions, as text that a notebook shows as a table."""
        return Summary(summaries.of_usage(self._title, self.dimensions, self.glosses))

    def plot(self) -> Figure:
        """The weights as bars. ``.savefig("word.pdf")`` keeps the figure."""
        return figures.of_weights(self._title, self.dimensions)

    @property
    def _title(self) -> str:
        return f"Dimensions of {self.word} in {self.space}, from {self.count:,} uses"

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


@dataclass(frozen=True)
class Evidence:
    """For some dimensions of a word, the sentences that speak for each, the best first.

    Attributes:
        space: The name of the space.
        word: The key or phrase that was found.
        count: Its uses.
        examples: The sentences, by dimension.
    """

    space: str
    word: str
    count: int
    examples: dict[str, list[Example]]

    def to_pandas(self) -> DataFrame:
        """A row for each sentence, with its dimension, its file and the words that count most."""
        rows = [(name, *frames.quoted(e)) for name, each in self.examples.items() for e in each]
        return frames.frame(["dimension", *frames.QUOTED], rows)

    def summary(self) -> Summary:
        """The sentences, as text in which a notebook marks the word and its cues."""
        title = f"Sentences with {self.word}, from {self.count:,} uses"
        return Summary(summaries.of_evidence(title, self.examples))

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()
