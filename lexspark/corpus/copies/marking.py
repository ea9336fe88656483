"""Blocks that know their documents' units, or have lost their copies."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lexspark.corpus.sentences import Documents, Sentences
from lexspark.corpus.tally import DROPPED_COPY, Tally


def marked(block: Sentences, first: int, parts: np.ndarray) -> Sentences:
    """``first`` is the number of the block's first row. ``parts`` are sorted by their numbers."""
    count = len(block.document_starts) + 1
    own = parts[slice(*np.searchsorted(parts["number"], [first, first + count]))]
    units, copied = first + np.arange(count), np.zeros(count, bool)
    units[own["number"] - first] = own["unit"]
    copied[own["number"] - first] = own["unit"] != own["document"]
    documents = block.documents or Documents({}, np.zeros(count, np.uint64))
    return replace(block, documents=replace(documents, units=units, copied=copied))


def without_copies(block: Sentences, forms: bool) -> Iterator[Sentences | Tally]:
    """What is left of a marked block, and what that changes in the tally.

    The block must have its forms, which tell which of the lost tokens were names.
    """
    documents, written = block.documents, block.forms
    assert documents is not None
    assert documents.copied is not None
    assert documents.units is not None
    assert written is not None
    if not documents.copied.any():
        yield block if forms else replace(block, forms=None)
        return
    kept = ~documents.copied[block.document_rows()]
    tokens = np.repeat(kept, block.lengths)
    tally = Tally(-int((~tokens).sum()), -int((~kept).sum()))
    tally.note(block.source, DROPPED_COPY, block.source.rpartition("/")[2], -tally.tokens)
    yield tally
    if not kept.any():
        return
    rows = np.append(0, 1 + np.flatnonzero(~documents.copied[1:]))
    values = {name: [column[row] for row in rows] for name, column in documents.values.items()}
    spans = written.written and written.written._replace(spans=written.written.spans[kept])
    written = replace(
        written, ids=written.ids[tokens], proper=written.proper[tokens], written=spans
    )
    ids = block.ids[tokens]
    yield replace(
        block,
        ids=ids,
        lengths=block.lengths[kept],
        proper=np.bincount(ids[written.proper], minlength=len(block.keys)).astype(np.int32),
        document_starts=(np.cumsum(kept, dtype=np.int32) - 1)[block.document_starts[rows[1:] - 1]],
        forms=written if forms else None,
        documents=Documents(
            values, documents.ids[rows], documents.units[rows], documents.copied[rows]
        ),
    )
