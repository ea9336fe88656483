"""What documents held of some fields, and what follows from it for a filter."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from lexspark.corpus.fields.dates import moment_of
from lexspark.corpus.fields.filter import Condition, Misfit, checker, conditions_in, parsed
from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.fields.profiles import Profile
from lexspark.corpus.fields.values import Field, number_of
from lexspark.errors import LexsparkError

# Before a condition's key: the documents whose values it could not compare.
ODD = "odd\t"
_KEPT_NAMES, _SHOWN_NAMES = 500, 40
# Signs of a further condition or value, which the filter took for a part of this value.
_RUN_ON = re.compile(r"[<>=,;|]|\s(and|or|&)\s", re.I)
_JOIN = "Join conditions with `and` or `or`."
_MORE_FIELDS = (
    "Fields can also come from the files' paths, as with --set "
    "'corpus.path_fields={year:d}_{name}.txt', or from a table (corpus.metadata)."
)


@dataclass
class Census:
    """Adds up to the same in any order.

    ``profiles`` is by the names that were asked for, and ``names`` has some of all that there are.
    ``counts`` has how many documents were ``seen`` and ``kept``, how many met each condition, and
    how many had no row in the table (``unjoined``) or a path that did not fit (``unmatched``).
    ``examples`` has one of those, and other spellings of the values in conditions.
    """

    profiles: dict[str, Profile] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    examples: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> Census:
        profiles = {name: Profile(**each) for name, each in saved.get("profiles", {}).items()}
        return replace(cls(**saved), profiles=profiles)

    def absorb(self, other: Census) -> None:
        for name, profile in other.profiles.items():
            self.profiles.setdefault(name, Profile()).absorb(profile)
        self.name(other.names)
        self.counts = dict(Counter(self.counts) + Counter(other.counts))
        for key, example in other.examples.items():
            self.count(key, 0, example)

    def name(self, names: Iterable[str]) -> None:
        self.names = sorted({*self.names, *names})[:_KEPT_NAMES]

    def count(self, key: str, count: int, example: str | None = None) -> None:
        if count:
            self.counts[key] = self.counts.get(key, 0) + count
        if example is not None:
            self.examples[key] = min(example, self.examples.get(key, example))

    def field(self, name: str, date_order: str = "auto", decimal: str = "auto") -> Field:
        return self.profiles.get(name, Profile()).field(name, date_order, decimal)

    def require(self, name: str) -> None:
        """Refuse a field of which no document has a value."""
        self.require_name(name)
        if not self.profiles.get(name, Profile()).values:
            raise LexsparkError(f"The field {name!r} is empty in every document. {_MORE_FIELDS}")

    def require_name(self, name: str) -> None:
        known = {plain_name(each): each for each in self.names}
        if self.profiles.get(name, Profile()).values or plain_name(name) in known:
            return
        names = ", ".join(repr(each[:40]) for each in self.names[:_SHOWN_NAMES])
        near = get_close_matches(plain_name(name), known, 1, 0.75)
        mend = f"Did you mean {known[near[0]]!r}?" if near else _MORE_FIELDS
        raise LexsparkError(f"The corpus has no field {name!r} (its fields: {names}). {mend}")

    def check(self, where: str, wanted: Iterable[str], date_order: str, decimal: str) -> list[str]:
        """Refuse a filter that cannot be what was meant. Gives what else is worth saying.

        Only a census of the whole corpus can tell.
        """
        if not (seen := self.counts.get("seen", 0)):
            return []
        if self.counts.get("unmatched") == seen:
            raise LexsparkError(
                f"No path fits corpus.path_fields: one is {self.examples['unmatched']}. The "
                "pattern must cover a file's whole name, and may begin with some of its folders."
            )
        if self.counts.get("unjoined") == seen:
            raise LexsparkError(
                f"No document has a row in corpus.metadata: one has {self.examples['unjoined']}. "
                "Say what to join on, with --set corpus.metadata_key=COLUMN=FIELD."
            )
        said, held = [], {}
        tests = {c.field for c, _ in conditions_in(parsed(where)) if c.sign != "missing"}
        for name in wanted:
            (self.require if name in tests or not where else self.require_name)(name)
        for key, lack in (
            ("unmatched", "a path that does not fit corpus.path_fields"),
            ("unjoined", "no row in corpus.metadata"),
        ):
            if count := self.counts.get(key):
                said.append(f"{count:,} of {seen:,} documents have {lack}: {self.examples[key]}.")
        for condition, negated in conditions_in(parsed(where)):
            name = condition.field
            typed, profile = self.field(name, date_order, decimal), self.profiles[name]
            held[name] = f"{name!r} holds {profile.summary(typed)}"
            said += self._check(condition, negated, typed, held[name])
        if held and not self.counts.get("kept"):
            raise LexsparkError(
                f"The filter {where!r} keeps none of the {seen:,} documents: "
                f"{'; '.join(held.values())}."
            )
        if held and self.counts["kept"] == seen > 1 and not said:
            said.append(f"The filter leaves out no document: {'; '.join(held.values())}.")
        return list(dict.fromkeys(said))

    def _check(self, condition: Condition, negated: bool, typed: Field, held: str) -> list[str]:
        name, sign, value = condition
        profile, said = self.profiles[name], []
        try:
            checker(condition, typed)
        except Misfit as misfit:
            cause = f"In the filter, {value!r} {misfit}. The field {held}."
            raise LexsparkError(typed.doubt if str(misfit) == typed.doubt else cause) from None
        if sign == "missing":
            return []
        if profile.missing:
            said.append(
                f"{name!r} is missing in {profile.missing:,} of {self.counts['seen']:,} documents, "
                f"which fail every comparison. `{name} is missing` would keep them."
            )
        if (
            sign != "="
            and typed.kind == "text"
            and not (moment_of(value) or number_of(value) is not None)
        ):
            if re.search("[<>=]", value):
                raise LexsparkError(f"The filter compares {name!r} with {value!r}. {_JOIN}")
            said.append(f"The field {held}: text, which is compared by the alphabet.")
        if odd := self.counts.get(ODD + key_of(condition)):
            said.append(
                f"In {odd:,} document{'s' * (odd > 1)}, {name!r} cannot be compared with {value}, "
                f"and so fails: one has {self.examples[ODD + key_of(condition)]!r}."
            )
        spelling = self.examples.get(key_of(condition))
        if sign != "=" or self.counts.get(key_of(condition)):
            also = f"{name!r} also holds {spelling!r}, which is not {value!r}."
            return [*said, also] if spelling else said
        absent = f"No document has {value!r} as its {name!r}. The field {held}."
        is_label = typed.kind == "text" or typed.read(value) is None
        labels = profile.values if is_label and profile.is_small else {}
        if near := [spelling] if spelling else get_close_matches(value, labels, 1, 0.8):
            raise LexsparkError(f"{absent} Did you mean {near[0]!r}?")
        if is_label and _RUN_ON.search(value):
            raise LexsparkError(f"{absent} {_JOIN} List values as `{name} in (A, B)`.")
        # To leave out what is not there is no mistake, nor is a gap in a list of years.
        if is_label and not negated:
            raise LexsparkError(absent)
        return [*said, absent]


def key_of(condition: Condition) -> str:
    return "\t".join(condition)
