"""Corpora that are parsed once, and then edited and compared many times."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import show
from benchmarks.planting import alarms
from lexspark.corpus.fields.values import Field
from lexspark.pipeline.usage import comparing
from lexspark.pipeline.usage.sides import Reader, Side
from lexspark.usage.answers import Change
from lexspark.usage.design.factors import Factors


class Edited(NamedTuple):
    """What a survey needs of a ``CorpusSource``."""

    parsed: Any
    units: Any

    def account(self, _tally: Any) -> None:
        pass


@dataclass
class Trial:
    reader: Reader
    folders: tuple[Path, Path]
    books: list[Path]
    scratch: Path
    seed: int

    @cached_property
    def halves(self) -> list[Edited]:
        return [self.parse(folder) for folder in self.folders]

    @cached_property
    def sides(self) -> list[Side]:
        return list(map(self.read, self.halves))

    @cached_property
    def whole(self) -> Edited:
        return self.parse(self.folders)

    @cached_property
    def library(self) -> Edited:
        return self.parse(self.books)

    def parse(self, corpus: Path | Sequence[Path]) -> Edited:
        source = self.reader.open(corpus, forms=False)
        return Edited(source.parsed, source.units)

    def read(self, corpus: Edited, *edits: Callable[[Any], Any]) -> Side:
        for edit in edits:
            corpus = corpus._replace(parsed=corpus.parsed.map(edit))
        return self.reader.survey("", corpus)  # type: ignore[arg-type]

    def compare(self, *sides: Side, **asked: Any) -> Any:
        """``asked`` are the arguments of ``Factors``. No sentences are fetched."""
        factors = Factors(**asked)
        forms = {name: Field(name, "point" if name == "year" else "text") for name in factors.names}
        given = [replace(side, factors=replace(factors, fields=forms)) for side in sides]
        choice = comparing.choose_words(self.reader, given)
        sums = comparing.sum_contexts(self.reader, given, choice)
        measures = comparing.measure_change(self.reader, sums, choice)
        return comparing.rank(self.reader, given, choice, sums, measures, [{}, {}])

    def nouns(self, sides: Sequence[Side], least: int) -> list[str]:
        """Those with ``least`` uses on each side, but for names; the most frequent first."""
        return [
            key
            for key in self._common_nouns
            if all(side.survey.frequent.get(key, 0) >= least for side in sides)
        ]

    @cached_property
    def _common_nouns(self) -> list[str]:
        from lexspark.spark.counting import count_frequencies

        quotas = {"n": self.reader.settings.vocabulary.quotas["n"]}
        nouns = count_frequencies(self.halves[0].parsed, quotas, lambda *_: None)[0]
        assert nouns is not None
        listed = zip(nouns.keys.to_pylist(), nouns.counts, nouns.proper, strict=True)
        return [key for key, uses, as_name in listed if 2 * as_name < uses]


def report_null(what: str, rows: Sequence[Change]) -> None:
    """For words of which none has changed."""
    show(f"{what}: under q = 0.05", alarms(rows), sum(row.is_sure for row in rows), most=10)
    often = [row.frequency for row in rows if row.frequency]
    low, sure = sum(each.p < 0.05 for each in often), sum(each.q < 0.05 for each in often)
    print(
        f"    frequency: {low / len(often):.1%} under p = 0.05, {sure} under q = 0.05", flush=True
    )
