"""Chats as WhatsApp, Telegram and IRC clients write them: a time, a sender and a message."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lexspark.corpus.formats.base import Claim, Document, Note, Piece, Sample, Sureness
from lexspark.corpus.formats.extraction import Extracted, lines_of
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tagging.prose import in_plain_letters
from lexspark.corpus.tally import NOT_A_MESSAGE

_DAY = r"\d{1,4}[./-] ?\d{1,2}[./-] ?\d{1,4}"
_TIME = r"\d{1,2}[:.]\d\d(?:[:.]\d\d)?(?:\s?[AaPp]\.?\s?[Mm]\.?)?"
# A time without a day may be a place in a recording, unless a <nickname> follows.
_STAMP = re.compile(
    rf"\u200e?(?P<bracket>\[)?(?:(?P<day>{_DAY})\.?(?:,\s{{0,3}}|\s{{1,3}}|T))?(?P<time>{_TIME})"
    rf"(?(bracket)(?:, (?P<later>{_DAY}))?\]\s|(?:\s[-–]\s|\s(?=<|-!-|\*)))"
)
_SENDER = re.compile(r"<[ @+]?([^\s<>]{1,40})>\s|([^:\"“]{1,50}):(?:\s|$)")
# iPhones put U+200E before what nobody wrote, in whatever language.
_UNWRITTEN = re.compile(
    r"\u200e.*|<[^<>]{1,200}>|(?:image|video|audio|sticker|GIF|document|Contact card) omitted|null"
    r"|\S+\.\w{3,4} \(file attached\)|(?:This message was deleted|You deleted this message)\.?"
    r"|Missed (?:voice|video) call|Waiting for this message|(?:live )?location(?: shared|: \S+)"
    r"|\[ ?(?:Photo|Video|Sticker|File|Album|Voice message)[^\]]{0,80}\]"
)
_APPENDED = re.compile(r"\u200e?<(?:This message was edited|attached: [^<>]{1,200})>$|\u200e<.*>$")


class Chat(Extracted):
    name, title = "chat", "chat export"

    def claim(self, sample: Sample) -> Claim | None:
        if not any(map(_STAMP.match, sample.first_lines[:3])):
            return None
        stamps = filter(None, map(_STAMP.match, sample.first_lines))
        senders = [(each, _SENDER.match(each.string, each.end())) for each in stamps]
        sure = [by for at, by in senders if by and (by[1] or at["day"] or at["later"])]
        if len(sure) >= min(2, len(sample.first_lines)):
            return Claim(Sureness.CERTAIN, "its lines begin with a time and a sender")
        return None

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        """A line without a time goes on with the message before it."""
        in_message = False
        for line in map(in_plain_letters, lines_of(texts, reading)):
            text = line
            if stamp := _STAMP.match(line):
                sender = _SENDER.match(line, stamp.end())
                in_message = bool(sender)
                if sender:
                    yield Document(_fields(stamp, sender) if reading.wanted else {})
                    text = line[sender.end() :]
            if not line.strip():
                continue
            if in_message and not _UNWRITTEN.fullmatch(text.strip()) and line[:4] != "--- ":
                yield Prose(_APPENDED.sub("", text))
            else:
                yield Note(NOT_A_MESSAGE, text)


def _fields(stamp: re.Match[str], sender: re.Match[str]) -> dict[str, str]:
    time = re.sub(r"(?<=\d)\.(?=\d)", ":", stamp["time"])
    time = re.sub(r"\s?([AaPp])\.?\s?[Mm]\.?", r" \1m", time).lower()
    day = stamp["day"] or stamp["later"]
    name = (sender[1] or sender[2]).strip("\u200e\u202a\u202c\u202f~ ")
    return {"sender": name, "date": f"{day} {time}"} if day else {"sender": name, "time": time}
