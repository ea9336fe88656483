"""The filter ``corpus.where``, such as ``year<1900 and party in (Labour, Green)``.

As in SQL, a condition on a missing value is neither true nor false, and only true keeps a document.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from lexspark.corpus.fields.dates import Moment, moment_of
from lexspark.corpus.fields.values import FORMS, MISSING, Field, composed, number_of

# Names and values may have spaces, so `and` joins only where a condition follows it, and a name
# with such a word needs quotes: "party=Law and Justice and Date received>2016".
_QUOTED = r""""[^"]*"|'[^']*'|`[^`]*`|“[^”]*”|‘[^’]*’"""
_SIGN = r"<=|>=|!=|<>|==|=|<|>"
_IN, _IS = r"(?:not\s+)?in\s*[(\[]", r"is\s+(?:not\s+)?(?:missing|null|na|none)\b"
_TEST = rf"\s*(?:{_SIGN})|\s+(?:{_IN}|{_IS})"
_WORD = r"""(?!(?:and|or)\s)[^\s<>=!()&|"'`~](?:[^\s<>=!()&|]|\(\w*\))*+"""
_BRACKETED = r"\([^()<>=]*\)"
_NAME = rf"(?:{_QUOTED}|(?!not[\s(]){_WORD}(?:\s+(?:{_WORD}|{_BRACKETED})){{0,15}}?)(?={_TEST})"
_NOT = rf"not(?=[\s(])(?!{_TEST})|[!~](?=\s*\()"
_CONDITION = rf"\s*(?:(?:{_NOT}|\()\s*)*{_NAME}"
_AND, _OR = r"and(?=[\s(])|&&?", r"or(?=[\s(])|\|\|?"
_END = rf"(?:\s+(?:and|or)(?=[\s(])|\s*(?:&&?|\|\|?))(?={_CONDITION}|\s*[<>])|\s*(?:\)|$)"
_ADDRESS = r"\w+:\/\/[^\s()]++"  # whose & joins nothing
_GRAMMAR = rf"""
?either: both (_OR both)*
?both: part (_AND part)*
?part: _NOT part -> negation
     | "(" either ")"
     | NAME SIGN VALUE -> comparison
     | NAME IN ITEM ("," ITEM)* ","? /[)\]]/ -> membership
     | NAME IS -> absence
NAME: /{_NAME}/i
SIGN: /{_SIGN}/
VALUE: /(?:{_QUOTED}|{_ADDRESS})(?={_END})|(?![<>=\s"'])(?:{_BRACKETED}|[^()])+?(?={_END})/i
ITEM: /(?:{_QUOTED})(?=\s*[,)\]])|(?![\s"'])(?:{_BRACKETED}|[^,()\[\]])+/
IN: /{_IN}/i
IS: /{_IS}/i
_NOT: /{_NOT}/i
_AND: /{_AND}/i
_OR: /{_OR}/i
%ignore /\s+/
"""
_COMPARE = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DEEPEST = 40
_HOW = (
    "Write FIELD, one of = != < <= > >=, and a value, as in year<1900; or FIELD in (A, B); or "
    "FIELD is missing. Join such conditions with and, or, not and brackets, and put odd names "
    "and values in quotes"
)

Texts = tuple[str, ...]


class Condition(NamedTuple):
    """``sign`` is one of ``_COMPARE``, or ``missing``."""

    field: str
    sign: str
    value: str = ""


class Joined(NamedTuple):
    """``word`` is ``and``, ``or`` or ``not``."""

    word: str
    parts: tuple[Condition | Joined, ...]


class Misfit(ValueError):
    """A value that cannot be compared with those of its field."""


@lru_cache
def parsed(where: str) -> Condition | Joined:
    """Raises ValueError, which the settings explain."""
    if not where.strip():
        return Joined("and", ())
    from lark import UnexpectedInput

    try:
        return _node(_parser().parse(composed(where).strip()), 0)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        rest = where.strip()[error.pos_in_stream :]
        place = "it ends too soon" if ended else f"{rest[:40]!r} cannot stand there"
        raise ValueError(f"{place}. {_HOW}") from None


def is_filter(text: str) -> bool:
    try:
        parsed(text)
    except ValueError:
        return False
    return bool(text.strip())


def conditions_of(where: str) -> list[Condition]:
    return list(dict.fromkeys(condition for condition, _ in conditions_in(parsed(where))))


def conditions_in(
    node: Condition | Joined, negated: bool = False
) -> Iterator[tuple[Condition, bool]]:
    """Each condition, and whether it stands for the documents that are not wanted."""
    if isinstance(node, Condition):
        yield node, negated
    else:
        for part in node.parts:
            yield from conditions_in(part, negated != (node.word == "not"))


def verdict(node: Condition | Joined, outcomes: Mapping[Condition, bool | None]) -> bool | None:
    if isinstance(node, Condition):
        return outcomes[node]
    found = [verdict(part, outcomes) for part in node.parts]
    if node.word == "not":
        return None if found[0] is None else not found[0]
    decisive = node.word == "or"
    return decisive if decisive in found else None if None in found else not decisive


def checker(condition: Condition, field: Field) -> Callable[[Texts], bool | None]:
    """The condition as a function of a document's texts of the field. Of several, any will do."""
    if condition.sign == "missing":
        return lambda texts: all(text in MISSING for text in texts)
    equality, compare = condition.sign == "=", _COMPARE[condition.sign]
    if equality and condition.value in MISSING:  # as Namibia's code is
        return lambda texts: condition.value in texts if texts else None
    read, wanted = _comparable(condition, field)

    def holds(text: str) -> bool | None:
        if text in MISSING:
            return None
        if (value := read(text)) is None:
            return text == condition.value if equality else None
        if isinstance(value, Moment):
            return compare(value.beside(wanted), wanted.parts)
        return compare(value, wanted)

    def check(texts: Texts) -> bool | None:
        found = set(map(holds, texts))
        return True if True in found else False if False in found else None

    return check


def _comparable(condition: Condition, field: Field) -> tuple[Callable[[str], Any], Any]:
    """How to read the field's values, and the condition's value as one of those."""
    text, read = condition.value, FORMS[field.form][1]
    number, truth = number_of(text), FORMS["boolean"][1](text)
    if field.kind == "date":
        either = {moment_of(text), moment_of(text, day_first=True)} - {None}
        if len(either) > 1 and not field.ordered:
            raise Misfit("leaves open whether the day or the month comes first; write YYYY-MM-DD")
        if moment := read(text) or next(iter(either), None):
            if field.doubt and len(moment.parts) > 1:
                raise Misfit(field.doubt)
            return read, moment
        if number is not None and field.form == "stamp":
            return number_of, number
    elif field.kind == "number":
        if field.doubt:
            raise Misfit(field.doubt)
        with_comma = read(text) if "," in text else None
        if found := [each for each in (with_comma, number, truth) if each is not None]:
            return read, found[0]
    elif field.kind == "boolean":
        if truth is not None or number in (0, 1):
            return read, bool(number) if truth is None else truth
    elif number is not None:
        return number_of, number
    elif condition.sign != "=" and (moment := moment_of(text)):
        # Dates with more after them, as in "2020-03-11 (about)". Any other text is not compared.
        return lambda value: moment_of(value[:10]) if value[4:5] == "-" else None, moment
    else:
        return str, text
    if condition.sign == "=":  # as in year!=unknown
        return str, text
    raise Misfit(f"is not a {field.kind}")


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(_GRAMMAR, start="either", parser="lalr")


def _node(tree: Any, depth: int) -> Condition | Joined:
    if depth > _DEEPEST:
        raise ValueError(f"it is nested more than {_DEEPEST} deep. {_HOW}")
    if word := {"either": "or", "both": "and", "negation": "not"}.get(tree.data):
        return Joined(word, tuple(_node(child, depth + 1) for child in tree.children))
    name, sign, *values = map(_unquoted, tree.children)
    if name.isdecimal() and values and re.search("[<>]", values[0]):
        raise ValueError(f"a condition has one sign. {_HOW}")
    node: Condition | Joined
    if tree.data == "absence" or (sign in ("=", "==", "!=", "<>") and values[0] in ("", "null")):
        node = Condition(name, "missing")
    elif tree.data == "membership":
        node = Joined("or", tuple(Condition(name, "=", value) for value in values[:-1]))
    else:
        node = Condition(name, sign if sign in _COMPARE else "=", values[0])
    negated = sign in ("!=", "<>") or "not" in sign.lower().split()
    return Joined("not", (node,)) if negated else node


def _unquoted(token: str) -> str:
    text = token.strip()
    return text[1:-1].strip() if re.fullmatch(_QUOTED, text) else text
