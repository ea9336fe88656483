"""Articles as the news databases export them: LexisNexis, Nexis Uni, Factiva and ProQuest."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from lexspark.corpus.formats.base import Claim, Document, Note, Piece, Sample, Sureness
from lexspark.corpus.formats.extraction import Extracted, lines_of
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tally import NO_TEXT

_COUNT = r"(?:(?:FOCUS - )?\d+ of \d+ DOCUMENTS?|Do[ck]ument[o]? \d+ (?:of|von|de|van) \d+)"
_SEPARATOR = re.compile(rf"{_COUNT}|End of Document|Document [A-Za-z\d]{{25}}|_{{50,}}")
# Each kind is told by two of its lines.
_SIGNS = [
    (re.compile(rf"\n\s*?{first}\s*?\n"), re.compile(rf"\n *{second}"))
    for first, second in (
        (_COUNT, r"(?:LENGTH|LÄNGE|LONGUEUR|LOAD-DATE|Full text):"),
        ("Body", r"(?:Length:\s\d+ words|Load-Date:)"),
        (r"[\d,]+ words", r"Document [A-Za-z\d]{25}\b"),
        ("_{50,}", "(?:Full text|ProQuest document ID): "),
    )
]
# Only known labels count, since a transcript has "SMITH:" too.
_OPENING = "byline|section|length|dateline|highlight|source|headline|rubrik|autor|länge|longueur"
_CLOSING = (
    "load-date|language|publication-type|graphic|journal-code|document-type|subject|organization"
    "|person|company|ticker|industry|geographic|country|state|city|url|correction(?:-date)?|type"
    "|notes|sprache|update|langue|date-chargement|title|author|location|people|credit|copyright"
    "|publication (?:title|date|year)|document (?:type|url)|database|publisher|pages?"
)
_LABELLED = re.compile(rf"(?i:({_OPENING})|({_CLOSING})):\s*(.*)", re.S)
_NAMES = {"publication title": "publication", "publication date": "date", "headline": "title"}
_COPYRIGHT = re.compile(r"(?:\(c\)|©|Copyright)(?:[ :©]|\(c\)){1,5}(?:\d{4}|.{0,80}\d{4}\b)", re.I)
_DATE = re.compile(
    r"[A-Z][a-z]{2,8}\.? \d\d?, \d{4}|\d\d?\.? [^\W\d]{3,9} \d{4}|^[A-Z][a-z]{2,8},? \d{4}"
)
_WORDS = re.compile(r"([\d,]+) words")
_HEAD_PARAGRAPHS = 14


class News(Extracted):
    name, title = "news", "export of a news database"

    def claim(self, sample: Sample) -> Claim | None:
        if is_news(sample.text):
            return Claim(Sureness.CERTAIN, "it has a news database's labels between its articles")
        return None

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        return articles_in(lines_of(texts, reading), reading)


def is_news(text: str) -> bool:
    """A cover page may come first. The look at words spares most texts the patterns."""
    head = f"\n{text[:4000]}"
    if not any(word in head for word in ("OCUMENT", "ument", " words", "_____")):
        return False
    return any(one.search(head) and other.search(text) for one, other in _SIGNS)


def articles_in(lines: Iterable[str], reading: Reading) -> Iterator[Piece]:
    held, length = list[str](), 0
    for line in lines:
        line = line.strip()
        # A rule parts ProQuest's articles, but may lie within those of the others.
        ruled = line[:1] == "_" and any(x == "Body" or x[:7] == "LENGTH:" for x in held[:60])
        if _SEPARATOR.fullmatch(line) and not ruled:
            yield from _article(held)
            held, length = [], 0
        elif (length := length + len(line)) > reading.max_record_bytes:
            raise reading.too_large("paragraph")
        else:
            held.append(line.replace("\xa0", " "))
    yield from _article(held)


def _article(lines: list[str]) -> Iterator[Piece]:
    # Where paragraphs have a line each, no blank line need part them from a label.
    wrapped = max(map(len, lines), default=0) < 100 and "Body" not in lines
    text = "\n".join(f"\n{line}" if _stands_alone(line) or not wrapped else line for line in lines)
    paragraphs = [" ".join(each.split()) for each in re.split(r"\n\n+", text) if each.strip()]
    start = _start_of_body(paragraphs)
    if start is None:  # a cover page, or an abstract alone
        yield from (Note(NO_TEXT, each) for each in paragraphs[:1])
        return
    end = next(
        (n for n in range(start, len(paragraphs)) if _closes(paragraphs, n)), len(paragraphs)
    )
    fields = _unlabelled_fields(paragraphs[:start])
    for label in filter(None, map(_LABELLED.fullmatch, paragraphs[:start] + paragraphs[end:])):
        name, length = (label[1] or label[2]).lower(), _WORDS.fullmatch(label[3])
        fields[_NAMES.get(name, name)] = length[1].replace(",", "") if length else label[3]
    if "section" in fields:
        fields["section"] = re.sub(r"[;,]? ?Pg\. .*", "", fields["section"])
    yield Document(fields)
    yield Prose("\n\n".join(paragraphs[start:end]).removeprefix("Full text:"), True)


def _stands_alone(line: str) -> bool:
    label = _LABELLED.match(line)
    return bool(_WORDS.fullmatch(line) or _COPYRIGHT.match(line) or (label and line[0].isupper()))


def _start_of_body(paragraphs: list[str]) -> int | None:
    for number, paragraph in enumerate(paragraphs):
        if paragraph == "Body" or paragraph.startswith("Full text:"):
            return number + (paragraph == "Body")
    head = paragraphs[:_HEAD_PARAGRAPHS]
    labelled = [n for n, each in enumerate(head) if (x := _LABELLED.match(each)) and x[1]]
    if labelled := [n for n in labelled if head[n][:4].isupper()]:
        return next(n + 1 for n in labelled if n + 1 not in labelled)
    if any(_WORDS.match(each) for each in head):
        return next((n + 1 for n, each in enumerate(head) if _COPYRIGHT.match(each)), None)
    return None


def _closes(paragraphs: list[str], number: int) -> bool:
    """A label in the text, as in a quoted letter, is followed by more text."""
    paragraph, label = paragraphs[number], _LABELLED.match(paragraphs[number])
    if paragraph in ("Classification", "Graphic") or paragraph.lower().startswith("load-date:"):
        return True
    after = paragraphs[number + 1 : number + 2]
    labels_follow = all(":" in each[:30] or _COPYRIGHT.match(each) for each in after)
    return bool(label or _COPYRIGHT.match(paragraph)) and labels_follow


def _unlabelled_fields(head: list[str]) -> dict[str, str]:
    """The title, the publication and the date have their places, which differ by database."""
    bare = [each for each in head if not (_LABELLED.match(each) or each == "Body")]
    dates = [(n, found) for n, each in enumerate(bare) if (found := _DATE.search(each[:60]))]
    dates = [each for each in dates if each[0]] or dates
    if not dates:
        return {"title": bare[0]} if bare else {}
    place, date = dates[0]
    fields = {"date": date[0], "publication": bare[place - 1] if place else ""}
    if "Body" in head:
        return fields | {"title": bare[max(0, place - 2)]}
    if any(map(_WORDS.match, bare)):
        fields["publication"] = "".join(bare[place + 1 : place + 2])
        byline = "".join(each[3:] for each in bare[1:place] if each.startswith("By "))
        return fields | {"title": bare[0], "byline": byline}
    return fields | {"title": bare[-1] if len(bare) > place + 1 else ""}
