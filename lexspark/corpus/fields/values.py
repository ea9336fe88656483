"""A field's values: their spelling as text, and the forms in which such text can be read."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from lexspark.corpus.fields.dates import Moment, moment_of, moment_of_stamp

# As R, pandas, SQL and spreadsheets write a gap. "None" is too often a real answer.
MISSING = frozenset(r"NA N/A n/a #N/A <NA> NaN nan NaT null NULL \N -".split())  # noqa: SIM905
_BOOLEANS = {"true": True, "false": False, "yes": True, "no": False}
_NUMBER = r"[-+]?(?:(?:\d{1,30}|[1-9]\d{0,2}(?:%s\d{3}){1,9})(?:%s\d{0,30})?|%s\d{1,30})"
_EXPONENT = r"(?:[eE][-+]?\d{1,2})?"
_WITH_POINT = re.compile(_NUMBER % (",", r"\.", r"\.") + _EXPONENT, re.A)
_WITH_COMMA = re.compile(_NUMBER % (r"[. \xa0\u202f]", ",", ",") + _EXPONENT, re.A)


def spelt(value: object) -> tuple[str, ...]:
    """The texts of a value from any source: none for a gap, and several for a list.

    >>> spelt(1900.0), spelt([" a", None, True])
    (('1900',), ('a', 'true'))
    """
    if isinstance(value, list | tuple):
        return tuple(text for item in value for text in spelt(item))
    if value is None or isinstance(value, dict):
        return ()
    if isinstance(value, bool):
        return (str(value).lower(),)
    if isinstance(value, float):
        if not math.isfinite(value):
            return ()
        value = int(value) if value.is_integer() else value
    text = str(value).strip()
    return (text if text.isascii() else composed(text),) if text else ()


def composed(text: str) -> str:
    """In one spelling, whether or not the accents were typed apart."""
    return unicodedata.normalize("NFC", text.encode("utf-8", "replace").decode())


def number_of(text: str, comma: bool = False) -> int | float | None:
    """Whole numbers stay exact, as ids must. ``comma`` says that it marks the decimals."""
    text = text.replace("−", "-").strip("$€£% \xa0")
    if not (_WITH_COMMA if comma else _WITH_POINT).fullmatch(text):
        return None
    text = re.sub(r"[.\s]", "", text).replace(",", ".") if comma else text.replace(",", "")
    return int(text) if text.lstrip("+-").isdecimal() else float(text)


def _stamp(text: str) -> Moment | None:
    number = number_of(text)
    return None if number is None else moment_of_stamp(number)


# Each form's kind and reader. Of those that read as many of a field's values, the first counts.
FORMS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "point": ("number", number_of),
    "comma": ("number", lambda text: number_of(text, comma=True)),
    "month-first": ("date", moment_of),
    "day-first": ("date", lambda text: moment_of(text, day_first=True)),
    "stamp": ("date", _stamp),
    "boolean": ("boolean", lambda text: _BOOLEANS.get(text.lower())),
    "text": ("text", str),
}


class Field(NamedTuple):
    """A field, and the form in which its values are read.

    ``ordered`` says that its dates have shown whether the day or the month comes first. ``doubt``
    says why the form is only a guess, if it is.
    """

    name: str
    form: str = "text"
    ordered: bool = False
    doubt: str = ""

    @property
    def kind(self) -> str:
        """``number``, ``date``, ``boolean`` or ``text``."""
        return FORMS[self.form][0]

    def reads_as(self, other: Field) -> bool:
        """Whether a filter does the same with either."""
        ordered = self.ordered == other.ordered or self.kind != "date"
        return ordered and (self.form, bool(self.doubt)) == (other.form, bool(other.doubt))

    def read(self, raw: str | None) -> float | datetime | bool | str | None:
        """A value of this kind; None if it is missing, or of another kind."""
        value = None if raw is None or raw in MISSING else FORMS[self.form][1](raw)
        return value.start if isinstance(value, Moment) else value
