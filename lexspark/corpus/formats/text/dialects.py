"""XML that does not hold its words as running text: OCR, and rows of attributes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lexspark.corpus.formats.text.entities import without_html
from lexspark.corpus.formats.text.tags import Tag

_Events = Iterator[Tag | str]


def as_running_text(events: _Events, fields: Sequence[str]) -> _Events:
    """The events, with the words as the text of the elements that ``fields`` names."""
    if "textblock" in fields:
        return _alto(events)
    if "textregion" in fields:
        return _page(events)
    return _rows(events, fields) if any(name[:1] == "@" for name in fields) else events


def _alto(events: _Events) -> _Events:
    """A block is given as one text with its line breaks, so that parted words are mended."""
    words: list[str] = []
    for event in events:
        if isinstance(event, str) or event.name not in ("string", "hyp", "textline", "sp"):
            if isinstance(event, Tag) and words:
                if event.name != "textblock":
                    continue
                yield "".join(words)
                words = []
            yield event
        elif event.name == "string" and event.opens:
            found = event.attributes()
            whole, part = found.get("subs_content"), found.get("subs_type", "")
            if not (whole and part == "HypPart2"):
                parted = whole and part == "HypPart1"
                words += [f" {whole}", " "] if parted else [f" {found.get('content', '')}"]
        elif event.name == "hyp" and words and words[-1] != " ":
            words[-1] = words[-1].rstrip("-") + "-"
        elif event.name == "textline" and event.closes and words and words[-1] != "\n":
            words.append("\n")


def _page(events: _Events) -> _Events:
    """PAGE repeats a text for the region, its lines and their words. The lines are read."""
    within, lines, whole, in_text = "", list[str](), "", False
    for event in events:
        if isinstance(event, str):
            if in_text and within == "textline":
                lines.append(event.strip())
                within = "word"  # Any further reading of the line is an alternative.
            elif in_text and within == "textregion":
                whole = event
            continue
        in_text = event.name == "unicode" and not event.closes
        if event.name in ("word", "textline"):
            above = "textline" if event.name == "word" else "textregion"
            within = above if event.closes else event.name
        elif event.name == "textregion":
            yield from ("\n".join(lines) or whole, event)
            within, lines, whole = event.name, [], ""


def _rows(events: _Events, fields: Sequence[str]) -> _Events:
    """The attribute ``a`` becomes the element ``@a``, as in Stack Exchange's dumps it must."""
    for event in events:
        if isinstance(event, str) or not event.opens:
            yield event
            continue
        yield event._replace(closes=False)
        for name, text in event.attributes().items():
            if (name := f"@{name}") in fields:
                yield from (Tag(name, True, False, ""), without_html(text))
                yield Tag(name, False, True, "")
        if event.closes:
            yield event._replace(opens=False)
