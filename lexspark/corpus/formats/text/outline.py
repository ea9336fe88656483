"""Where in an XML file some text stands: in which document, and under which fields."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.formats.base import Document, Note, Piece
from lexspark.corpus.formats.text import headers
from lexspark.corpus.formats.text.headers import Fields
from lexspark.corpus.formats.text.tags import Tag, names
from lexspark.corpus.reading import Reading

DOCUMENTS = names("tei tei.2 bncdoc doc document article newsitem reuters post")
TOKENS = names("w c pc tok token")
# However often these repeat, they are parts of one document.
_DIVISIONS = names(
    "p para paragraph s seg sentence ab u utterance sp turn lg div div1 div2 div3 div4 chapter "
    "section sec textblock textregion composedblock"
)
PARTING = (DOCUMENTS | _DIVISIONS) - {"seg"} | names(
    "text wtext stext body content item li list cell row head stage opener closer tuv speaker "
    "speech abstracttext"
)
# SGML leaves these open, so that the next one ends the last.
_UNNESTED = names("p s u")
_DEEPEST = 100
_MOST_ELEMENTS, _MOST_FIELDS = 50_000, 200
# Fields may follow their text, which is therefore held back by so many characters.
_LAG = 1 << 20


class Place(NamedTuple):
    """A document's number, and the fields of the open elements. Those may still grow."""

    document: int
    layers: list[Fields]


class _Open:
    """An open element. It has ``fields`` once some text was found in it."""

    __slots__ = ("children", "element", "fields", "fresh", "in_text", "late", "tag", "whole")

    def __init__(self, tag: Tag, in_text: bool, whole: bool) -> None:
        # Whether it is in a text element or is one; and in one document for certain.
        self.tag, self.in_text, self.whole = tag, in_text, whole
        self.element: Element | None = None
        self.fields: Fields | None = None

    def begin(self, fields: Fields) -> None:
        self.fields = fields
        # The children that had text; the fields set since the last of them, and only after one.
        self.children, self.fresh, self.late = set[str](), set[str](), set[str]()


class Outline:
    """Follows the open elements.

    A document begins with an element that is named as one, or that repeats and is no division.
    Its fields are the attributes of all elements around the text, and their other children.
    """

    def __init__(self, reading: Reading) -> None:
        self._text, self._source = reading.fields, reading.source
        self._wanted = set(map(plain_name, reading.wanted))
        self._unclosed = reading.fields == ("*",)
        self._open = [_Open(Tag("", True, False, ""), self._unclosed, False)]
        self._open[0].begin({})
        self._documents, self._elements, self._lag = 0, 0, _LAG
        self._people: dict[str, Fields] = {}

    def see(self, event: Tag | str) -> None:
        top = self._open[-1]
        if isinstance(event, str):
            if top.element is not None:
                headers.append_text(top.element, event)
            return
        if event.name in TOKENS and top.in_text:
            return
        if not event.opens and event.name == top.tag.name and top.element is None:
            self._open.pop()
        elif not event.opens or self._unclosed or event.name == top.tag.name in _UNNESTED:
            self._close(event.name)
        if event.opens and len(self._open) < _DEEPEST:
            self._push(event)
            if event.closes:
                self._close(event.name)

    def place(self) -> Place:
        """That of the text that begins here."""
        end = len(self._open)
        while end > 1 and not self._parts(self._open[end - 1].tag.name):
            end -= 1
        for parent, child in zip(self._open, self._open[1:end], strict=False):
            if child.fields is None:
                self._enter(parent, child)
        self._elements = 0
        return Place(self._documents, [each.fields for each in self._open[:end]])  # type: ignore[misc]

    def documents(self, pieces: Iterator[Piece | Place]) -> Iterator[Piece]:
        """The pieces, with a document for each place that differs from the last."""
        last = None
        for piece in self._held_back(pieces) if self._wanted else pieces:
            if not isinstance(piece, Place):
                yield piece
            elif not self._wanted:
                if last != (last := Document({}, str(piece.document))):
                    yield Document({})
            else:
                fields = headers.completed(piece.layers, self._people)
                if last != (last := Document(fields, f"{self._source}#{piece.document}")):
                    yield last

    def _held_back(self, pieces: Iterator[Piece | Place]) -> Iterator[Piece | Place]:
        held, length = deque[tuple[int, Piece | Place]](), 0
        for piece in pieces:
            text = piece if isinstance(piece, bytes) else getattr(piece, "text", "")
            held.append((length := length + len(text) + isinstance(piece, Place | Note), piece))
            while held[0][0] < length - self._lag:
                yield held.popleft()[1]
        yield from (piece for _, piece in held)

    def _parts(self, name: str) -> bool:
        return name in PARTING or name in self._text

    def _push(self, tag: Tag) -> None:
        parent, name = self._open[-1], tag.name
        in_text = parent.in_text or name in self._text
        opened = _Open(tag, in_text, in_text or parent.whole or name in DOCUMENTS)
        # Of the text itself, only a title and a speaker's name are fields too.
        if self._wanted and self._elements < _MOST_ELEMENTS:
            of_a_field = parent.element is not None and name not in self._text
            named = name == ("speaker" if parent.in_text else "title")
            if not in_text or of_a_field or named:
                opened.element = Element(name, tag.attributes() if tag.rest else {})
                self._elements += 1
        self._open.append(opened)

    def _close(self, name: str) -> None:
        depth = len(self._open) - 1
        while depth and self._open[depth].tag.name != name:
            depth -= 1
        while depth and len(self._open) > depth:
            closed, parent = self._open.pop(), self._open[-1]
            if closed.element is None:
                continue
            if parent.element is not None:
                parent.element.append(closed.element)
            elif closed.tag.name == "speaker" and parent.fields is None and parent.in_text:
                parent.element = Element(parent.tag.name)
                parent.element.append(closed.element)
            else:
                self._describe(parent, closed.element)

    def _enter(self, parent: _Open, child: _Open) -> None:
        """Note that an element has text."""
        name = child.tag.name
        repeats = name in parent.children and name not in _DIVISIONS
        if name in DOCUMENTS or (repeats and (name == "text" or not parent.whole)):
            self._documents += 1
        if repeats and not parent.whole:
            parent.children.clear()
            if parent.late:  # They followed the last text, and were its own.
                parent.fields = {
                    k: v for k, v in (parent.fields or {}).items() if k not in parent.late
                }
                parent.late.clear()
        parent.children.add(name)
        parent.fresh.clear()
        child.begin({})
        if self._wanted:
            if child.tag.rest:
                child.fields = headers.attribute_fields(child.tag, parent.in_text, self._wanted)
            if name != "title":
                element, child.element = child.element, None
                for each in [] if element is None else element:
                    self._describe(child, each)

    def _describe(self, parent: _Open, element: Element) -> None:
        if parent.fields is None or len(parent.fields) > _MOST_FIELDS:
            return
        if element.tag in DOCUMENTS or (element.tag in parent.children and element.tag != "title"):
            return  # It is a record without text.
        if element.tag in headers.HEADERS:
            self._people |= headers.people_in(element)
            self._lag *= element.tag != "teiheader"  # TEI says all before the text.
        for name, value in headers.element_fields(element):
            values = parent.fields.get(name)
            if name in parent.fresh and values:
                if value not in values and len(values) < _MOST_FIELDS:
                    values.append(value)
                continue
            if values and parent.children:  # It is for the next text. The last keeps its own.
                parent.fields = dict(parent.fields)
            elif parent.children:
                parent.late.add(name)
            parent.fields[name] = [value]
            parent.fresh.add(name)
