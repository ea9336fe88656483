"""One token a line: ukWaC, Sketch Engine, CWB, TreeTagger's output and the CoNLL formats."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.formats.base import Claim, Format, Piece, Sample
from lexspark.corpus.formats.cutting import Boundaries
from lexspark.corpus.formats.tagged.boundaries import token_boundaries
from lexspark.corpus.formats.tagged.columns import evidence_of_tokens, with_columns
from lexspark.corpus.formats.tagged.elements import documents_in, with_documents
from lexspark.corpus.formats.tagged.token_table import TokenTable, is_csv
from lexspark.corpus.reading import Reading


class Vertical(Format):
    """Claims every file of tokens in columns; ``reading`` tells those with ids or an index."""

    name, title = "vertical", "vertical (one token a line)"

    def claim(self, sample: Sample) -> Claim | None:
        if re.match(r'[\[{](\n\s*)?[\[{"]', sample.text) or is_csv(sample):
            return None  # Indented JSON, and CSV with spaces, also have short lines.
        # Prose is turned away here, at a fraction of the cost.
        widths = [len(line.split()) for line in sample.first_lines if line[0] not in "<#"]
        regular = 2 * max(map(widths.count, set(widths)), default=0) >= len(widths)
        if regular or "\t" in sample.text[:9999] or "*)" in sample.text[:9999]:
            return evidence_of_tokens(sample.lines, sample.settings)
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        base = with_columns(sample.lines, base, sample.settings)
        by_column = {*map(plain_name, base.names)} & {*map(plain_name, base.wanted)}
        # Where nothing else can hold a field, the columns that a header names must.
        bare = not any(line[0] in "<#" for line in sample.first_lines)
        spare = base.wanted and bare and len(base.names) > len(set(base.columns) - {"_"})
        if by_column or spare or {"sentence", "document"} & set(base.columns):
            return TokenTable.completed(base, "\t")
        kind = Conll if base.columns[0] == "index" else Vertical
        return replace(
            base, format=kind.name, title=kind.title, names=(), streamed=bool(base.wanted)
        )

    def boundaries(self, reading: Reading) -> Boundaries:
        return token_boundaries(reading)

    def blocks(self, chunks: Iterator[bytes], reading: Reading, size: int) -> Iterator[bytes]:
        blocks = super().blocks(chunks, reading, size)
        return with_documents(blocks, reading) if reading.wanted else blocks

    def content(self, block: bytes, reading: Reading) -> Iterator[Piece]:
        return documents_in(block) if reading.wanted else iter([block])


class Conll(Vertical):
    name, title = "conll", "CoNLL"

    def claim(self, sample: Sample) -> Claim | None:
        return None
