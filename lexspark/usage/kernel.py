"""The loops over uses. A use's contexts are the other words of its sentence, the nearer the more.

A word is not its own context: else it would seem to change whenever it grew more frequent.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexspark.support.compiled import compiled

REACH = 30
# By a context's offset from the use, plus REACH.
_BY_OFFSET = np.exp(-0.15 * np.abs(np.arange(-REACH, REACH + 1))).astype(np.float32)
_SPARE = 4
# Unsigned indices skip numba's check for negative ones.
_at = np.uint64


class Company(NamedTuple):
    """Use i has the ``sizes[i]`` contexts from ``firsts[i]`` on.

    An offset counts the tokens from the use's nearer end, and is negative before it.
    """

    firsts: np.ndarray
    sizes: np.ndarray
    contexts: np.ndarray
    offsets: np.ndarray

    def take(self, uses: np.ndarray | slice) -> Company:
        return Company(self.firsts[uses], self.sizes[uses], self.contexts, self.offsets)


def sentences_of(lengths: np.ndarray, tokens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges of all sentences, and the sentence in which each of ``tokens`` stands."""
    edges = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    return edges, np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)[tokens]


@compiled()
def tally(
    targets: np.ndarray,
    sentences: np.ndarray,
    by_sentence: tuple[np.ndarray, np.ndarray, np.ndarray],
    shape: tuple[int, int],
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By target and part, the uses and the documents; and a list in place of some documents.

    A sentence has a part, a document, and a place among those that are listed, or -1.
    """
    parts, documents, places = by_sentence
    counts, spread = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    seen, listed, size = np.full(shape[0], -1), np.empty(len(targets), np.int64), 0
    for use, target in enumerate(targets):
        sentence = _at(sentences[use])
        part, is_new = parts[sentence], seen[_at(target)] != documents[sentence]
        counts[_at(target), part] += 1
        seen[_at(target)] = documents[sentence]
        if places[sentence] < 0:
            spread[_at(target), part] += is_new
        else:
            listed[size] = (places[sentence] * shape[0] + target) * shape[1] + part
            size += is_new
    return counts, spread, listed[:size].copy()


@compiled()
def gather_company(
    ids: np.ndarray,
    edges: np.ndarray,
    sentences: np.ndarray,
    starts: np.ndarray,
    widths: np.ndarray,
    n_contexts: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The fields of a ``Company``. Ids under ``n_contexts`` are contexts.

    Sentence i runs from ``edges[i]`` to ``edges[i + 1]``; ``sentences`` has that of each use.
    """
    before, places = np.zeros(len(ids) + 1, np.int32), np.zeros(len(ids) + 1, np.int32)
    for place, id_ in enumerate(ids):
        places[_at(before[_at(place)])] = place
        before[_at(place + 1)] = before[_at(place)] + (id_ < n_contexts)
    lows, highs = np.empty(len(starts), np.int32), np.empty(len(starts), np.int32)
    room = 1
    for use, start in enumerate(starts):
        lows[use] = before[max(edges[sentences[use]], start - REACH)]
        highs[use] = before[min(edges[sentences[use] + 1], start + widths[use] + REACH)]
        room += highs[use] - lows[use]
    firsts, sizes = np.empty(len(starts), np.int64), np.empty(len(starts), np.uint8)
    contexts, offsets, size = np.empty(room, np.uint16), np.empty(room, np.int8), 0
    for use, start in enumerate(starts):
        last, firsts[use] = start + widths[use] - 1, size
        own = ids[start] if start == last else -1
        for i in range(lows[use], highs[use]):
            place = places[_at(i)]
            offset = min(place - start, 0) + max(place - last, 0)
            contexts[_at(size)], offsets[_at(size)] = ids[_at(place)], offset
            size += (offset != 0) & (ids[_at(place)] != own)
        sizes[use] = size - firsts[use]
    return firsts, sizes, contexts[:size], offsets[:size]


@compiled(reorder_sums=True)
def mean_contexts(
    company: Company,
    shares: np.ndarray,
    rows: np.ndarray,
    n_rows: int,
    weights: np.ndarray,
    vectors: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the weighted mean of its uses' contexts' vectors, and the sum of the weights.

    A use counts as its share times the square root of its contexts' weight, so that lists do not
    drown the rest.
    """
    firsts, sizes, contexts, offsets = company
    sums, masses = np.zeros((n_rows, vectors.shape[1]), np.float32), np.zeros(n_rows)
    parts = np.zeros(2 * REACH + _SPARE, np.float32)
    known = np.zeros(2 * REACH + _SPARE, np.uint64)
    last = len(weights) - 1
    for use, first in enumerate(firsts):
        size, mass = 0, np.float32(0)
        for i in range(first, first + sizes[use]):
            context, is_known = _at(min(contexts[_at(i)], last)), contexts[_at(i)] <= last
            part = _BY_OFFSET[_at(offsets[_at(i)] + REACH)] * weights[context] * np.float32(is_known)
            parts[_at(size)], known[_at(size)] = part, context
            mass += part
            size += is_known
        if mass == 0:
            continue
        scale, row = np.float32(shares[use] / np.sqrt(mass)), _at(rows[use])
        masses[row] += scale * mass
        parts[size] = parts[size + 1] = parts[size + 2] = 0
        # Four contexts at a time: the running total is read and written a quarter as often.
        for i in range(0, size, 4):
            a, b, c, d = known[_at(i)], known[_at(i + 1)], known[_at(i + 2)], known[_at(i + 3)]
            wa, wb = scale * parts[_at(i)], scale * parts[_at(i + 1)]
            wc, wd = scale * parts[_at(i + 2)], scale * parts[_at(i + 3)]
            for k in range(vectors.shape[1]):
                near = wa * vectors[a, k] + wb * vectors[b, k]
                sums[row, k] += near + (wc * vectors[c, k] + wd * vectors[d, k])
    for line in range(n_rows):
        share = np.float32(1 / masses[line] if masses[line] else 0)
        for k in range(vectors.shape[1]):
            sums[line, k] *= share
    return sums, masses


@compiled(reorder_sums=True)
def score_uses(
    company: Company,
    targets: np.ndarray,
    weights: np.ndarray,
    vectors: np.ndarray,
    directions: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """How far each use's contexts point in its target's direction, and the two that do most.

    The two are offsets, or 0.
    """
    firsts, sizes, contexts, offsets = company
    scores, cues = np.zeros(len(firsts), np.float32), np.zeros((len(firsts), 2), np.int64)
    for use, first in enumerate(firsts):
        row = _at(targets[use])
        total = mass = best = second = 0.0
        for i in range(first, first + sizes[use]):
            context, along = _at(contexts[i]), np.float32(0)
            part = _BY_OFFSET[offsets[i] + REACH] * weights[context]
            for k in range(vectors.shape[1]):
                along += vectors[context, k] * directions[row, k]
            along *= part
            total, mass = total + along, mass + part
            if along > best:
                cues[use, 1], second = cues[use, 0], best
                cues[use, 0], best = offsets[i], along
            elif along > second:
                cues[use, 1], second = offsets[i], along
        # The mean is shrunk, so that a fragment of two words does not win.
        scores[use] = total / (mass + 2)
    return scores, cues


@compiled(reorder_sums=True)
def add_by(labels: np.ndarray, count: int, factors: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each of ``count`` labels, ``factors.T @ values`` over the rows that have it."""
    sums = np.zeros((count, factors.shape[1], values.shape[1]), np.float32)
    for row, label in enumerate(labels):
        for j in range(factors.shape[1]):
            factor = np.float32(factors[row, j])
            for k in range(values.shape[1]):
                sums[_at(label), j, k] += factor * values[row, k]
    return sums


@compiled()
def subtract_rows(values: np.ndarray, table: np.ndarray, rows: np.ndarray) -> None:
    """``values -= table[rows]``, without the copy."""
    for line, row in enumerate(rows):
        for k in range(values.shape[1]):
            values[line, k] -= table[_at(row), k]


@compiled(reorder_sums=True)
def along_own(values: np.ndarray, table: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The products of ``values`` with ``table[rows]``, row by row."""
    products = np.zeros(len(rows))
    for line, row in enumerate(rows):
        total = np.float32(0)
        for k in range(values.shape[1]):
            total += values[line, k] * table[_at(row), k]
        products[line] = total
    return products
