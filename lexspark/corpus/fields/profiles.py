"""What a field has been seen to hold, in bounded room, and the type that follows from it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from lexspark.corpus.fields.dates import Moment
from lexspark.corpus.fields.values import FORMS, MISSING, Field

_KEPT_VALUES, _SHOWN_VALUES, _VALUE_CHARACTERS = 300, 8, 60
_TIME_NAME = re.compile(r"(?i)time|date|month|period|created|utc|epoch|(_|\b)(at|ts)$")
# Two forms that can read the same text differently, the setting that chooses, and the question.
_RIVALS = {
    "number": ("point", "comma", "decimal", "a comma marks its decimals or its thousands"),
    "date": ("month-first", "day-first", "date_order", "the day or the month comes first"),
}
_LEAST_COMPACT_DATE = 100_000


@dataclass
class Profile:
    """Adds up to the same in any order.

    ``values`` counts the first few values in the alphabet. ``forms`` has how many values each form
    reads, with the least and the greatest. ``disputed`` has a value that two forms of a kind read
    differently, and ``only`` one that a form reads and its rival does not.
    """

    present: int = 0
    missing: int = 0
    values: dict[str, int] = field(default_factory=dict)
    forms: dict[str, list[Any]] = field(default_factory=dict)
    disputed: dict[str, str] = field(default_factory=dict)
    only: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, documents: Iterable[tuple[str, ...]]) -> Profile:
        """From the texts of the field in each of some documents."""
        profile, counts = cls(), Counter[str]()
        for texts, count in Counter(documents).items():
            texts = tuple(text for text in texts if text not in MISSING)
            profile.present += count * bool(texts)
            profile.missing += count * (not texts)
            for text in texts:
                counts[text] += count
        for text, count in counts.items():
            profile._add(text, count)
        profile._bound()
        return profile

    def absorb(self, other: Profile) -> None:
        self.present, self.missing = self.present + other.present, self.missing + other.missing
        for text, count in other.values.items():
            self.values[text] = self.values.get(text, 0) + count
        for form, entry in other.forms.items():
            self._count(form, *entry)
        for own, others in ((self.disputed, other.disputed), (self.only, other.only)):
            for key, text in others.items():
                own[key] = min(text, own.get(key, text))
        self._bound()

    @property
    def is_small(self) -> bool:
        """Whether ``values`` has all values."""
        return len(self.values) < _KEPT_VALUES

    def field(self, name: str, date_order: str = "auto", decimal: str = "auto") -> Field:
        """The form that reads most of the values, if it reads more than half."""
        counts = {form: self.forms[form][0] for form in FORMS if form in self.forms}
        total, chosen = counts.pop("text", 0), {"date_order": date_order, "decimal": decimal}
        if not _TIME_NAME.search(name):
            counts.pop("stamp", None)
        for *forms, setting, _ in _RIVALS.values():
            for form in forms:
                if chosen[setting] not in ("auto", form):
                    counts.pop(form, None)
        most = max(counts.values(), default=0)
        if 2 * most <= total:
            return Field(name)
        best = [form for form, count in counts.items() if count == most]
        # Years alone are numbers. 19940125 is a date, if all such numbers could be.
        compact = "point" in best and self.forms["point"][2] >= _LEAST_COMPACT_DATE
        form = next((each for each in best if compact and FORMS[each][0] == "date"), best[0])
        if (kind := FORMS[form][0]) not in _RIVALS or form == "stamp":
            return Field(name, form)
        one, other, setting, question = _RIVALS[kind]
        if chosen[setting] != "auto":
            return Field(name, form, ordered=True)
        proofs, doubt = [self.only[each] for each in (one, other) if each in self.only], ""
        if kind in self.disputed and len(proofs) != 1:
            shown = " and ".join(map(repr, proofs or [self.disputed[kind]]))
            doubt = (
                f"The field {name!r} holds {shown}, which leaves open whether {question}. "
                f"Say it with --set corpus.{setting}={other} or {one}."
            )
        return Field(name, form, len(proofs) == 1, doubt)

    def examples(self) -> list[str]:
        return sorted(self.values, key=lambda text: (-self.values[text], text))[:_SHOWN_VALUES]

    def extremes(self, typed: Field) -> list[Any]:
        """The least and the greatest of its numbers or dates; nothing for other kinds."""
        ends = self.forms[typed.form][1:] if typed.kind in _RIVALS else []
        return [end.removesuffix(" 00:00:00") if isinstance(end, str) else end for end in ends]

    def summary(self, typed: Field) -> str:
        """What the field holds, as the end of a sentence."""
        if ends := self.extremes(typed):
            return f"{typed.kind}s from {ends[0]} to {ends[1]}"
        shown, rest = ", ".join(map(repr, self.examples())), len(self.values) - _SHOWN_VALUES
        if not self.is_small:
            return f"{shown} and hundreds more"
        return f"{shown} and {rest} more" if rest > 0 else shown or "no value"

    def _add(self, text: str, count: int) -> None:
        shown = text[:_VALUE_CHARACTERS]
        self.values[shown] = self.values.get(shown, 0) + count
        self._count("text", count, "", "")
        read = {form: reader(text) for form, (kind, reader) in FORMS.items() if kind != "text"}
        for form, value in read.items():
            if value is not None:
                value = str(value.start) if isinstance(value, Moment) else value
                self._count(form, count, value, value)
        for kind, (one, other, *_) in _RIVALS.items():
            if read[one] == read[other]:
                continue
            if read[one] is None or read[other] is None:
                form = other if read[one] is None else one
                self.only[form] = min(text, self.only.get(form, text))
            elif kind == "date" or "," in text:  # 1.234 has its usual meaning
                self.disputed[kind] = min(text, self.disputed.get(kind, text))

    def _count(self, form: str, count: int, low: Any, high: Any) -> None:
        before, least, greatest = self.forms.get(form, (0, low, high))
        self.forms[form] = [before + count, min(low, least), max(high, greatest)]

    def _bound(self) -> None:
        if len(self.values) > _KEPT_VALUES:
            self.values = dict(sorted(self.values.items())[:_KEPT_VALUES])
