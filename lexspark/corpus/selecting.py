"""The documents of a block: their fields from every source, and which of them the filter keeps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lexspark.corpus.fields.census import ODD, Census, key_of
from lexspark.corpus.fields.filter import Misfit, Texts, checker, conditions_of, parsed, verdict
from lexspark.corpus.fields.joining import Join
from lexspark.corpus.fields.nesting import ABSENT, named, paths_in
from lexspark.corpus.fields.paths import folder_fields, pattern_fields
from lexspark.corpus.fields.profiles import Profile
from lexspark.corpus.fields.values import MISSING, Field, spelt
from lexspark.corpus.formats.base import Document
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.language import identify
from lexspark.words.languages.catalogue import CODES, ENGLISH

# The names of all fields are only for messages, so a few documents of each block give enough.
_NAMING_DOCUMENTS = 20
# The field that is told from the text, for a document that has none of this name.
LANGUAGE = "language"


class Selected(NamedTuple):
    """Whether a document is kept, its id, and its value of each field that is carried."""

    kept: bool
    id: str
    values: tuple[str | None, ...] = ()


@dataclass(frozen=True)
class Selector:
    """What the whole corpus has told of its fields.

    ``carried`` stay with the sentences. A field that ``types`` lacks is judged by the documents
    that have been seen. ``languages`` are those that the corpus holds; it is read in the first.
    """

    carried: tuple[str, ...] = ()
    types: Mapping[str, Field] = field(default_factory=dict)
    join: Join | None = None
    languages: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[str, ...]:
        """The field on which the table is joined, if there is one."""
        return (self.join.field,) if self.join else ()

    def select(
        self,
        documents: Sequence[Document],
        reading: Reading,
        census: Census,
        text_of: Callable[[int], str] = lambda _: "",
    ) -> list[Selected]:
        """``text_of`` gives a document's text by its place, should its language be wanted."""
        if not reading.wanted:
            return [Selected(True, each.id) for each in documents]
        # A document is counted where it opens, and a part with the id of the last is no other.
        previous = ["", *(each.id for each in documents)]
        counted = [
            not (each.continued or (each.id and each.id == before))
            for each, before in zip(documents, previous, strict=False)
        ]
        layers = self._layers(documents, counted, reading, census)
        for place, own in enumerate(layers if LANGUAGE in reading.wanted else ()):
            if not _texts(own, LANGUAGE):
                own.append({LANGUAGE: self._language_of(text_of(place))})
        names = [name for name in reading.wanted if name != "*"]
        naming = layers if "*" in reading.wanted else layers[:_NAMING_DOCUMENTS]
        found = {path for own in naming for layer in own for path in paths_in(layer) if path}
        census.name(found)
        names += [name for name in census.names if name not in names] * ("*" in reading.wanted)
        texts = {name: [_texts(own, name) for own in layers] for name in names}
        for name, column in texts.items():
            census.profiles.setdefault(name, Profile()).absorb(_profile(column, counted))
        codes = {LANGUAGE: list(map(_with_codes, texts[LANGUAGE]))} if LANGUAGE in texts else {}
        kept = self._filtered(reading.where, texts | codes, len(documents), census)
        census.count("seen", sum(counted))
        census.count("kept", _kept_documents(counted, kept))
        blank = [None] * len(documents)
        values = [list(map(_value, texts[n])) if n in texts else blank for n in self.carried]
        ids = map(_value, texts[reading.document]) if reading.document in texts else blank
        return [
            Selected(keeps, id_ or each.id, tuple(own))
            for each, keeps, id_, *own in zip(documents, kept, ids, *values, strict=True)
        ]

    def _language_of(self, text: str) -> str | None:
        """A text that is too short to tell is taken to be in the only language that there is."""
        only = self.languages[0] if len(self.languages) == 1 else None
        return identify(text, self.languages or [ENGLISH]) or only

    def _layers(
        self, documents: Sequence[Document], counted: list[bool], reading: Reading, census: Census
    ) -> list[list[Mapping[str, Any]]]:
        """Each document's sources of fields, in the order in which they are asked."""
        source, pattern = reading.source, reading.path_fields
        by_pattern, by_folder = (
            pattern_fields(source, pattern) if pattern else {},
            folder_fields(source),
        )
        if by_pattern is None:
            census.count("unmatched", sum(counted), source)
        layers = [[by_pattern or {}, each.fields, by_folder] for each in documents]
        if self.join:
            census.name(self.join.names)
            for own, new in zip(layers, counted, strict=True):
                key = _texts(own, self.join.field)
                if (row := self.join.row(key, source)) is None:
                    census.count("unjoined", new, f"{self.join.field} {''.join(key[:1])!r}")
                own.append(row or {})
        return layers

    def _filtered(
        self, where: str, texts: Mapping[str, list[Texts]], count: int, census: Census
    ) -> list[bool]:
        """Documents have few distinct values, so each is judged once."""
        conditions, columns = conditions_of(where), []
        for condition in conditions:
            column, key = texts[condition.field], key_of(condition)
            typed = self.types.get(condition.field) or census.field(condition.field)
            distinct, loose = Counter(column), condition.value.casefold()
            try:
                outcomes = dict(
                    zip(distinct, map(checker(condition, typed), distinct), strict=True)
                )
            except Misfit:  # The census of the whole corpus says why.
                outcomes = dict.fromkeys(distinct)
            for own, outcome in outcomes.items():
                census.count(key, distinct[own] * bool(outcome))
                if outcome is None and _value(own):
                    census.count(ODD + key, distinct[own], own[0][:60])
                for text in own if condition.sign == "=" and not outcome else ():
                    if text.casefold() == loose:
                        census.count(key, 0, text)
            columns.append(list(map(outcomes.__getitem__, column)))
        rows = list(zip(*columns, strict=True)) if columns else [()] * count
        tree = parsed(where)
        kept = {row: verdict(tree, dict(zip(conditions, row, strict=True))) for row in set(rows)}
        return [kept[row] is True for row in rows]


def _profile(column: list[Texts], counted: list[bool]) -> Profile:
    """A document has the values of all its parts. It is counted in the block that opens it."""
    wholes: list[dict[str, None]] = [{}]
    for texts, new in zip(column, counted, strict=True):
        if new:
            wholes.append({})
        wholes[-1].update(dict.fromkeys(texts))
    profile = Profile.of(map(tuple, wholes[1:]))
    profile.absorb(replace(Profile.of([tuple(wholes[0])]), present=0, missing=0))
    return profile


def _kept_documents(counted: list[bool], kept: list[bool]) -> int:
    """Those that open in this block, and of which some part is kept."""
    count, unkept = 0, False
    for new, keeps in zip(counted, kept, strict=True):
        unkept |= new
        count, unkept = count + (unkept and keeps), unkept and not keeps
    return count


def _texts(layers: Sequence[Mapping[str, Any]], name: str) -> Texts:
    for layer in layers:
        if layer and (value := named(layer, name)) is not ABSENT and (texts := spelt(value)):
            return texts
    return ()


def _with_codes(texts: Texts) -> Texts:
    """A filter for ``en`` also keeps the documents that call it "eng" or "English"."""
    codes = (CODES.get(text.lower(), text) for text in texts)
    return tuple(dict.fromkeys([*texts, *codes]))


def _value(texts: Texts) -> str | None:
    return "; ".join(text for text in texts if text not in MISSING) or None
