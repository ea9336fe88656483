"""A file's documents as its format gives them, before anything is tagged."""

from dataclasses import replace

from lexspark.corpus import read_blocks
from lexspark.corpus.fields.values import spelt
from lexspark.corpus.formats.base import Document, Note
from lexspark.corpus.formats.registry import FORMATS
from tests.corpus.samples import file_at, reading_of, saved


def parts_in(folder, content, *names, block_bytes=None, **settings):
    """(id, text, a value for each name) of each part that has text."""
    path = saved(folder, content)
    reading = replace(reading_of(path, **settings), wanted=names or ("*",))
    found = [[Document({}), ""]]
    for block in read_blocks(file_at(path), reading, block_bytes=block_bytes):
        for piece in FORMATS[reading.format].content(block, reading):
            if isinstance(piece, Document):
                found += [] if piece.continued else [[piece, ""]]
            elif isinstance(piece, bytes):
                rows = [line.split("\t") for line in piece.decode().splitlines()]
                found[-1][1] += "".join(f" {row[0]}" for row in rows if row[1:])
            elif not isinstance(piece, Note):
                found[-1][1] += f" {piece.text}"
    return [
        (each.id, " ".join(text.split()), *("; ".join(spelt(each.fields.get(n))) for n in names))
        for each, text in found
        if text.strip()
    ]


def documents_in(*arguments, **settings):
    return [part[1:] for part in parts_in(*arguments, **settings)]


def text_in(*arguments, **settings):
    return " ".join(part[1] for part in parts_in(*arguments, **settings))
