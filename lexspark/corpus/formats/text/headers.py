"""What XML says about a text: attributes, small elements, and TEI's header."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from xml.etree.ElementTree import Element

from lexspark.corpus.formats.text.tags import Tag, names

Fields = dict[str, list[str]]

HEADERS = names("teiheader header")
# Elements that only gather fields, which therefore do not bear their name.
_WRAPPERS = HEADERS | names(
    "meta metadata head info docinfo properties fields front article-meta dc record_info"
)
# The attributes of these, and of empty elements, are fields too: speaker.party.
_PEOPLE = names("speaker author person user source")
_FORENAMES = names("first forename firstname given given-names middle")
_SURNAMES = names("last surname lastname family")
_OF_LAYOUT = re.compile(r"xmlns.*|xsi:.*|xml:space|rend|rendition|style|[hv]pos|width|height")
# Any element may have these, so they bear its name: div.type, volume.id.
_GENERIC = names("id n type")
_YEAR = re.compile(r"(?<!\d)(1\d|2[01])\d\d(?=\D|\d{4}$|$)")
_ISO_DATE = re.compile(r"\d{4}-[01]\d(-\d\d)?(?!\d)")
_LONGEST = 500
# The date of the work comes before that of any copy.
_DATES = (
    ".//bibl[@type='firstEdition']/date",
    ".//creation//date",
    ".//creation[@date]",
    ".//correspaction[@type='sent']/date",
    ".//origdate",
    ".//settingdesc//date",
)
# Until 2020 the ACL Anthology gave a venue's letter and the year, as in P19.
_ANTHOLOGY = re.compile(r"([A-Z])(\d\d)|(\d{4})\.([a-z\d]+)")
_VENUES = dict(
    re.findall(
        r"(\w):(\w+)",
        "A:anlp C:coling D:emnlp E:eacl F:jeptalnrecital H:hlt I:ijcnlp J:cl K:conll L:lrec M:muc "
        "N:naacl O:rocling P:acl Q:tacl R:ranlp S:semeval T:tinlap U:alta W:ws X:tipster Y:paclic",
    )
)


def append_text(element: Element, text: str) -> None:
    if len(element):
        element[-1].tail = (element[-1].tail or "")[: 2 * _LONGEST] + text
    else:
        element.text = (element.text or "")[: 2 * _LONGEST] + text


def attribute_fields(tag: Tag, in_text: bool, wanted: Set[str]) -> Fields:
    """Each may also be asked for with its element, as ``sp.who``."""
    fields: Fields = {}
    for name, value in tag.attributes().items():
        if _OF_LAYOUT.fullmatch(name) or len(value) > _LONGEST:
            continue
        name = name.rpartition(":")[2]
        values = [each.lstrip("#") for each in value.split()] if value[:1] == "#" else [value]
        listed = name in _GENERIC and (not in_text or name == "type")
        if listed or not wanted.isdisjoint((f"{tag.name}.{name}", f"{tag.name}_{name}")):
            fields[f"{tag.name}{'_' if f'{tag.name}_{name}' in wanted else '.'}{name}"] = values
        if not (in_text and name in _GENERIC):
            fields[name] = values
    return fields


def element_fields(element: Element, prefix: str = "") -> Iterator[tuple[str, str]]:
    """The names and values in an element that has none of the text."""
    name = prefix + element.tag
    if element.tag in HEADERS and element.find("filedesc") is not None:
        yield from ((key, value) for key, value in _tei_fields(element) if value)
    elif (person := _person(element)) or _is_leaf(element):
        label = element.get("name") or element.get("key")
        if label and element.tag in ("meta", "field", "property", "infon"):
            name = prefix + label
        if 0 < len(value := person or _value(element)) <= _LONGEST:
            yield name, value
        if element.attrib and (element.tag in _PEOPLE or not (label or _text(element))):
            said = (
                (k, v) for k, v in element.items() if v != value and not _OF_LAYOUT.fullmatch(k)
            )
            yield from ((f"{name}.{key}", text) for key, text in said if len(text) <= _LONGEST)
    else:
        inner = prefix if element.tag in _WRAPPERS else f"{element.tag}."
        for child in element:
            yield from element_fields(child, inner)
    if element.tag in _WRAPPERS and not element.get("name"):
        yield from (
            (k, v) for k, v in element.items() if not _OF_LAYOUT.fullmatch(k) and k not in _GENERIC
        )


def people_in(header: Element) -> dict[str, Fields]:
    """What a header says of each speaker, by the id that ``who`` gives."""
    people = {}
    for person in header.iter("person"):
        found = {k: v for k, v in person.items() if k not in ("xml:id", "id", "n")}
        for child in person:
            found["name" if child.tag == "persname" else child.tag] = _person(child) or _value(
                child
            )
        fields = {f"who.{name}": [str(value)] for name, value in found.items() if value}
        people[person.get("xml:id") or person.get("id", "")] = fields
    return people


def completed(layers: Sequence[Fields], people: Mapping[str, Fields]) -> Fields:
    """The fields of nested elements, of which the innermost counts, and what follows from them."""
    fields: Fields = {}
    for layer in layers:
        fields |= layer
        if "year" not in layer and (year := _YEAR.search(layer.get("date", [""])[0])):
            fields["year"] = [year[0]]
    for who in fields.get("who", ())[:1]:
        fields = people.get(who, {}) | fields
    code = _ANTHOLOGY.fullmatch(fields.get("collection.id", [""])[0])
    if code and "booktitle" in fields:
        letter, short, year_of_id, venue = code.groups("")
        fields.setdefault("venue", [_VENUES.get(letter, letter + venue)])
        fields.setdefault("year", [year_of_id or ("19" if short >= "50" else "20") + short])
    return fields


def _tei_fields(header: Element) -> Iterator[tuple[str, str]]:
    for title in header.findall("filedesc/titlestmt/title")[:1]:
        yield "title", re.sub(r" ?: [^:]*ELTeC[^:]*$", "", _text(title))
    authors = header.findall("filedesc/titlestmt/author") or header.findall(".//sourcedesc//author")
    yield from (("author", _person(author) or _text(author)) for author in authors)
    yield "date", _tei_date(header)
    for element in header.iterfind(".//textdesc/*"):
        yield element.tag, _value(element)
    for name in ("term", "classcode"):
        yield from ((name, _text(each)) for each in header.iterfind(f".//textclass//{name}"))


def _tei_date(header: Element) -> str:
    """That of the first edition or the writing; else of the oldest source; else the file's own."""
    sources = header.findall(".//sourcedesc/*")
    lives = {
        date for name in ("author", "editor") for each in header.iter(name) for date in each.iter()
    }
    printed = [
        date
        for source in sources
        if "digital" not in source.get("type", "").lower()
        for date in source.iter("date")
        if date not in lives
    ]
    born_digital = not any(
        source.tag.endswith(("bibl", "biblfull", "struct")) for source in sources
    )
    own = header.findall("filedesc/publicationstmt/date") * born_digital
    for elements in (*map(header.findall, _DATES), printed, own):
        found = (_ISO_DATE.search(text) or _YEAR.search(text) for text in map(_value, elements))
        if dates := [date[0] for date in found if date]:
            return min(dates)
    return ""


def _is_leaf(element: Element) -> bool:
    """Children between its words are mere markup."""
    if not len(element) or element.tag.endswith("title"):
        return True
    return any(text and not text.isspace() for text in [element.text, *(e.tail for e in element)])


def _person(element: Element) -> str:
    if not len(element):
        return ""
    name = element.find("persname")
    parts = element if name is None else name
    found = [_text(part) for kind in (_FORENAMES, _SURNAMES) for part in parts if part.tag in kind]
    return " ".join(filter(None, found)) or ("" if name is None else _text(name))


def _value(element: Element) -> str:
    def first(*attributes: str) -> str:
        return next(filter(None, map(element.get, attributes)), "")

    if not element.attrib:
        return _text(element)
    said = first("when", "when-iso", "from", "notbefore", "date") or _text(element)
    return said or first("value", "content", "key", "term")


def _text(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())
