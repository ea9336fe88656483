"""TEI, the British National Corpus, SGML news, and other XML whose text has a usual name."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from lexspark.corpus import tally
from lexspark.corpus.formats.base import Claim, Note, Piece, Sample, Sureness
from lexspark.corpus.formats.extraction import Extracted
from lexspark.corpus.formats.tagged.tagsets import best_tagset
from lexspark.corpus.formats.tagged.writing import lemmatising, sentence_lines, with_lemmas
from lexspark.corpus.formats.text import dialects
from lexspark.corpus.formats.text.html import html_sign
from lexspark.corpus.formats.text.outline import DOCUMENTS, PARTING, TOKENS, Outline, Place
from lexspark.corpus.formats.text.tags import Tag, events_of, names
from lexspark.corpus.formats.text.wikiextractor import is_extract
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.errors import LexsparkError
from lexspark.words.tagsets import ends_sentence

# The elements that may hold the text, the likeliest first.
_CONTAINERS = ("text", "wtext stext", "body", "content", "p", "s", "seg", "sentence", "post")
_BY_ROOT = {
    **dict.fromkeys(("tei", "tei.2", "teicorpus"), "text"),
    "bncdoc": "wtext stext text",
    "alto": "textblock",
    "pcgts": "textregion",
}
# Catalogues and feeds, whose records have a title and a few sentences.
_TITLES, _SUMMARIES = ("articletitle", "title"), ("abstract", "summary", "description")
_HIDDEN = names("teiheader header note fw del figdesc desc rdg script style meta")
_NOT_RUNNING = names(
    "head headline dateline front back speaker figure hedline tex-math math formula url "
    "topmargin bottommargin"
)
_REJECTED_CHOICES = names("sic orig abbr")
_IN_PROSE = names("i b u em strong br unk")
_TAG_ATTRIBUTES = ("c5", "pos", "upos", "tag", "ctag", "type", "ana", "msd", "xpos", "")
_LEMMA_ATTRIBUTES = ("lemma", "hw", "lem", "base")
_WORD_ELEMENTS = re.compile(r"<w\s[^<>]*>\s*+[^<>\t]{1,99}+\s*+</w>")
_CLOSING = re.compile(r"</[^\W\d][\w:.-]*>")
# Where no element is closed, as in Europarl, all that is not a tag is text.
_ALL = ("*",)
_EDGES = re.compile(r"\A\s+|(?<!\s)\s+\Z")
_LONGEST = 100_000

_Events = Iterator[Tag | str | Note]


class Xml(Extracted):
    name, title = "xml", "XML or SGML"

    def claim(self, sample: Sample) -> Claim | None:
        text = sample.text
        if not re.match(r"<[?!]|<[^\W\d][^<>]*>", text) or is_extract(text) or html_sign(text):
            return None
        if _WORD_ELEMENTS.search(text):
            return Claim(Sureness.CERTAIN, "it has tagged words in <w> elements")
        bare = [line for line in sample.first_lines if "<" not in line]
        if 3 * len(bare) > len(sample.first_lines) and all(" " not in x.strip() for x in bare):
            return None  # a token a line
        root = re.search(r"<([^\W\d][\w:.-]*)", text)
        if root and root[1].lower() in _IN_PROSE:
            return None
        alone = sum(line[0] == "<" and line.rstrip()[-1] == ">" for line in sample.first_lines)
        if root and (re.match(r"<[?!]", text) or _CLOSING.search(text) or alone > 2):
            return Claim(Sureness.LIKELY, f"it begins with the element <{root[1][:40]}>")
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        events = list(events_of([sample.text], base))
        tags = [event for event in events if isinstance(event, Tag) and event.opens]
        present, root = {tag.name for tag in tags}, tags[0].name if tags else ""
        sizes, chosen = _text_sizes(events), sample.settings.text_column
        fields = _usual_fields(root, present, sizes)
        if chosen != "auto":
            known = present | {*fields, *sizes}
            fields = [name.strip().lower() for name in chosen.split(",")]
            fields = [f"@{name}" if f"@{name}" in known - present else name for name in fields]
            fields = fields if sample.cut or known >= set(fields) else []
        elif root not in _BY_ROOT and not _CLOSING.search(sample.text):
            fields = list(_ALL)
        if not fields:
            raise _unknown(sizes, base.source)
        base = replace(base, fields=tuple(fields), text_column=", ".join(fields))
        words = [tag for tag in tags if tag.name in ("w", "tok", "token")][:1500]
        for attribute in _TAG_ATTRIBUTES:
            values = [_tag_of(word, word.attributes(), attribute) for word in words]
            tagset, share = best_tagset(values, sample.settings)
            if share >= 0.6 or (root == "bncdoc" and not words):
                lemmas = not words or any(
                    name in words[0].attributes() for name in _LEMMA_ATTRIBUTES
                )
                tagged = replace(
                    base,
                    title="XML with tagged words",
                    columns=("word", "tag", "lemma")[: 2 + lemmas],
                    names=(attribute,),
                    tagset=tagset if words else "claws",
                    sentence_end="markup" if present & {"s", "sentence"} or not words else "stop",
                )
                return lemmatising(tagged)
        return base

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        outline = Outline(reading)
        events = dialects.as_running_text(events_of(texts, reading), reading.fields)
        read = _sentences if reading.tagged else _paragraphs
        return outline.documents(read(_within_text(events, outline, reading), outline, reading))


def _usual_fields(root: str, present: set[str], sizes: Counter[str]) -> list[str]:
    if root in _BY_ROOT or "reuters" in present:
        return _BY_ROOT.get(root, "body").split()
    # The ACL Anthology's old volumes have no abstracts, and some have no papers.
    if {"paper", "title"} <= present or (root == "collection" and "booktitle" in present):
        return ["title", "abstract"]
    if usual := next((each for each in _CONTAINERS if present & names(each)), ""):
        return usual.split()
    title, summary = ([name for name in each if name in present] for each in (_TITLES, _SUMMARIES))
    most = [name for name, size in sizes.items() if size > 0.9 * sizes.total()]
    if title and summary and {*title, *summary, "abstracttext"} >= set(most):
        return [title[0], summary[0]]
    return most


def _text_sizes(events: list[Tag | str]) -> Counter[str]:
    """How much running text each element begins with; if all are empty, each attribute has."""
    sizes, name = Counter[str](), ""
    for event in events:
        if isinstance(event, Tag):
            name = event.name if event.opens else ""
        elif name and event.strip():
            sizes[name] += len(event) if len(event.split(None, 4)) > 4 else 1
    for tag in [] if sizes else [event for event in events if isinstance(event, Tag)]:
        sizes.update({f"@{k}": len(v) for k, v in tag.attributes().items() if v.count(" ") > 3})
    return sizes


def _unknown(sizes: Counter[str], source: str) -> LexsparkError:
    found = ", ".join(f"<{name[:40]}>" for name, _ in sizes.most_common(8)) or "none"
    return LexsparkError(
        f"Cannot tell which XML element holds the text in {source} (elements with text: {found}). "
        "Name it, or several, with --set corpus.text_column=NAME,NAME."
    )


def _within_text(events: Iterator[Tag | str], outline: Outline, reading: Reading) -> _Events:
    """The events inside the chosen elements, and the tags of documents. The outline sees all."""
    unwanted = (_HIDDEN if reading.tagged else _HIDDEN | _NOT_RUNNING) - set(reading.fields)
    depth, hiding, hidden, in_choice = 0, "", 0, False
    for event in events:
        outline.see(event)
        if reading.fields == _ALL:
            yield event
            continue
        if isinstance(event, str):
            if depth and not hidden:
                yield event
            continue
        name, step = event.name, event.opens - event.closes
        in_choice = step > 0 if name == "choice" else in_choice
        if hidden and name not in DOCUMENTS:
            hidden += step * (name == hiding)
        elif step > 0 and (name in unwanted or (in_choice and name in _REJECTED_CHOICES)):
            hiding, hidden = name, 1
        else:
            if hidden:
                yield Note(tally.UNCLOSED, f"<{hiding}>", tally.UNCLOSED_TOKENS)
            hidden, depth = 0, max(0, depth + step * (name in reading.fields))
            if depth or name in DOCUMENTS or name in reading.fields:
                yield event
    if hidden or (depth and reading.fields != ("p",)):
        yield Note(
            tally.UNCLOSED, f"<{hiding if hidden else reading.fields[0]}>", tally.UNCLOSED_TOKENS
        )


def _paragraphs(events: _Events, outline: Outline, reading: Reading) -> Iterator[Piece | Place]:
    held: list[str] = []
    joining = False
    for event in events:
        if isinstance(event, Note):
            yield event
        elif isinstance(event, str):
            if not held and event.strip():
                yield outline.place()
            if held or event.strip():
                # Line breaks around a tag must not add up to a blank line.
                held.append(_EDGES.sub(" ", event.lstrip() if joining else event))
            joining = False
        elif not held:
            continue
        elif event.name in PARTING or event.name in reading.fields or len(held) > _LONGEST:
            yield Prose("".join(held).strip(), True)
            held = []
        elif event.name in ("lb", "pb", "cb") and event.attributes().get("break") == "no":
            held[-1], joining = held[-1].rstrip(" -"), True
        elif event.name in ("lb", "br", "l") or (event.name in TOKENS and event.opens):
            held.append(" ")
    yield Prose("".join(held), True)


def _sentences(events: _Events, outline: Outline, reading: Reading) -> Iterator[Piece | Place]:
    """Old SGML does not close its words, so a word runs to the next tag."""
    tokens: list[list[str]] = []
    in_word = False
    for event in events:
        if isinstance(event, Note):
            yield event
        elif isinstance(event, str):
            if in_word:
                tokens[-1][0] += event
        elif event.name in TOKENS or event.name in PARTING:
            stop = reading.sentence_end == "stop" and tokens and not in_word
            stop = stop and ends_sentence(tokens[-1][0].strip(), tokens[-1][1])
            if tokens and (event.name in PARTING or stop or len(tokens) > _LONGEST):
                yield _lines(tokens, reading)
                tokens = []
            if in_word := event.name in TOKENS and not event.closes:
                if not tokens:
                    yield outline.place()
                found = event.attributes()
                tag = _tag_of(event, found, reading.names[0]) or "." * (event.name in ("c", "pc"))
                lemma = next((found[name] for name in _LEMMA_ATTRIBUTES if name in found), "")
                tokens.append(["", tag, lemma])
    yield _lines(tokens, reading)


def _lines(tokens: list[list[str]], reading: Reading) -> bytes:
    bare = [(word.strip(), tag, lemma) for word, tag, lemma in tokens]
    return sentence_lines(with_lemmas(bare, reading))


def _tag_of(word: Tag, attributes: dict[str, str], name: str) -> str:
    """The attribute without a name is that of ``<w NN1>``."""
    return attributes.get(name, "").lstrip("#") if name else word.rest.strip()
