"""What a comparison is asked, and the mistakes that show before any text is read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.pipeline.given import as_corpus
from lexspark.pipeline.usage.sides import Corpus, absolute, listed
from lexspark.report.comparison import require_writable
from lexspark.usage.choosing import FEWEST_USES
from lexspark.usage.design.factors import Factors

_MOST_CONTROLS = 5


@dataclass(frozen=True)
class Question:
    """Two ``corpora``, or one and a field ``by`` which to cut it. See ``lexspark.compare``.

    ``filters`` has one for each side, which may be empty. ``names`` are shown in place of the
    corpora's paths.
    """

    corpora: Sequence[Corpus]
    out: str | None = None
    filters: Sequence[str] = ("", "")
    words: Sequence[str] = ()
    min_count: int | None = None
    names: Sequence[str] | None = None
    by: str | None = None
    control: Sequence[str] = ()
    cluster: str | None = None
    periods: int | Sequence[Any] | None = None

    def __post_init__(self) -> None:
        self._check_sides()
        self._check_fields()
        if self.min_count is not None and self.min_count < FEWEST_USES:
            raise LexsparkError(
                f"--min-count is {self.min_count}. Give {FEWEST_USES} or more: "
                "fewer uses say nothing of a word."
            )
        # An iterator can be read only once, and may stand on both sides.
        taken = {id(corpus): corpus for corpus in self.corpora}
        taken = {key: as_corpus(corpus) for key, corpus in taken.items()}
        object.__setattr__(self, "corpora", tuple(taken[id(corpus)] for corpus in self.corpora))
        if self.out is not None:
            self._check_out(self.out)

    @property
    def factors(self) -> Factors:
        return Factors(self.by, tuple(dict.fromkeys(self.control)), self.cluster, self.periods)

    def _check_sides(self) -> None:
        if self.by is not None and len(self.corpora) > 1:
            raise LexsparkError(
                f"--by {self.by} cuts one corpus, and two were given. Leave out the second, or "
                "name both with one glob or folder."
            )
        if self.by is None and len(self.corpora) < 2:
            raise LexsparkError(
                "There is nothing to compare the corpus with. Give a second one, or --by FIELD, "
                "such as --by year."
            )
        if self.by is not None and len(set(self.filters)) > 1 and any(self.filters[1:]):
            raise LexsparkError("With --by there is no second side to filter. Give --where.")
        if self.by is None and self.periods is not None:
            raise LexsparkError("--periods cuts a field of numbers or dates. Name it with --by.")
        if self.names is not None and (
            isinstance(self.names, str) or len(self.names) != len(self.corpora)
        ):
            raise LexsparkError(f"names is {self.names!r}. Give a list with one for each corpus.")

    def _check_fields(self) -> None:
        named = [("by", self.by), ("cluster", self.cluster)]
        named = [each for each in named if each[1] is not None]
        for flag, name in [*named, *(("control", name) for name in self.control)]:
            if not isinstance(name, str) or not name.strip():
                raise LexsparkError(f"--{flag} is {name!r}. Give it the name of one field.")
        if self.by and self.by.casefold() in map(str.casefold, self.control):
            raise LexsparkError(
                f"{self.by} is both compared and controlled, so nothing is left to compare. "
                f"Leave out --control {self.by}."
            )
        if len(self.control) > _MOST_CONTROLS:
            raise LexsparkError(f"Give at most {_MOST_CONTROLS} controls.")

    def _check_out(self, out: str) -> None:
        require_writable(out)
        for location in (location for corpus in self.corpora for location in listed(corpus)):
            if f"{absolute(out)}/".startswith(f"{absolute(location)}/"):
                raise LexsparkError(
                    f"--out lies inside the corpus {location}, so the results would be read "
                    "as text next time. Give --out a folder elsewhere."
                )


def period_list(periods: Any) -> int | list[Any] | None:
    """A number of periods, or the values at which they begin.

    >>> period_list("12"), period_list("1900, 1945"), period_list("1900,"), period_list("2020-03")
    (12, ['1900', '1945'], ['1900'], ['2020-03'])
    """
    if isinstance(periods, Integral) or (isinstance(periods, str) and periods.strip().isdecimal()):
        return int(periods)
    if isinstance(periods, str):
        return [each.strip() for each in periods.split(",") if each.strip()]
    if periods is None:
        return None
    return list(periods) if hasattr(periods, "__iter__") else [periods]
