"""The loops over uses. A use's contexts are the other words of its sentence, the nearer the more.

A word is not its own context: else it would seem to change whenever it grew more frequent.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexspark.support.compiled import compiled, prefetch

# At this distance a context's weight has fallen to a hundredth.
REACH = 30
# By a context's offset from the use, plus REACH.
_BY_OFFSET = np.exp(-0.15 * np.abs(np.arange(-REACH, REACH + 1))).astype(np.float32)
_HELD, _AHEAD, _CACHE_LINE = 256, 4, 64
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


class Table(NamedTuple):
    """The contexts' weights, and their vectors as ``scales[:, None] * codes * units``.

    A byte for each number errs by under 1%, and lets most of the table stay in a core's cache.
    """

    weights: np.ndarray
    codes: np.ndarray
    scales: np.ndarray
    units: np.ndarray

    @classmethod
    def of(cls, weights: np.ndarray, vectors: np.ndarray) -> Table:
        units = np.sqrt(np.square(vectors).mean(axis=0)) + np.float32(1e-20)
        scales = np.abs(vectors / units).max(axis=1) / np.float32(127) + np.float32(1e-20)
        codes = np.rint(vectors / units / scales[:, None]).astype(np.int8)
        return cls(weights, codes, scales, units)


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
    keys: np.ndarray,
    table: Table,
    is_tested: np.ndarray,
    rank: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """A row for each run of equal ``keys``: its first use, and the weighted mean of its contexts.

    A second mean, of length ``rank``, has only the contexts that are tested, and is divided by the
    roots of the table's units: else the few axes along which all contexts differ most would hide a
    change along any other. Last come the weights of both means.

    A use counts as its share times the square root of its contexts' weight, so that lists
    do not drown the rest.
    """
    (firsts, sizes, contexts, offsets), (weights, codes, scales, units) = company, table
    opens = np.ones(len(keys) + 1, np.bool_)
    opens[1:-1] = keys[1:] != keys[:-1]
    edges, width = np.flatnonzero(opens), codes.shape[1]
    means = np.empty((len(edges) - 1, width), np.float32)
    tested, masses = np.empty((len(means), rank), np.float32), np.zeros((2, len(means)))
    sums = np.zeros((2, width), np.float32)
    parts, known = (
        np.zeros((2, _HELD + 3 * REACH), np.float32),
        np.zeros((2, _HELD + 3 * REACH), _at),
    )
    held, evened, flat = np.zeros(2, np.uint64), np.sqrt(units), codes.ravel()
    for row in range(len(means)):
        sums[:] = 0
        for use in range(edges[row], edges[row + 1]):
            ahead = firsts[min(use + _AHEAD, len(firsts) - 1)]
            prefetch(contexts, ahead)
            prefetch(offsets, ahead)
            own, mass = range(firsts[use], firsts[use] + sizes[use]), np.float32(0)
            for i in own:
                mass += _BY_OFFSET[_at(offsets[_at(i)] + REACH)] * weights[contexts[_at(i)]]
                for k in range(0, width, _CACHE_LINE):
                    prefetch(flat, contexts[_at(i)] * width + k)
            scale = np.float32(shares[use] / np.sqrt(mass) if mass else 0)
            others, counted, kept = held[0], held[1], np.float32(0)
            for i in own:
                context = contexts[_at(i)]
                part = scale * _BY_OFFSET[_at(offsets[_at(i)] + REACH)] * weights[context]
                parts[0, others] = parts[1, counted] = part * scales[context]
                known[0, others] = known[1, counted] = context
                others, counted = others + _at(not is_tested[context]), counted + is_tested[context]
                kept += part * np.float32(is_tested[context])
            held[0], held[1] = others, counted
            masses[0, row] += scale * mass
            masses[1, row] += kept
            if max(others, counted) >= _HELD or use == edges[row + 1] - 1:
                _add_rows(sums, held, parts, known, codes)
        whole = np.float32(1 / masses[0, row] if masses[0, row] else 0)
        for k in range(width):
            means[row, k] = (sums[0, k] + sums[1, k]) * units[k] * whole
        whole = np.float32(1 / masses[1, row] if masses[1, row] else 0)
        for k in range(rank):
            tested[row, k] = sums[1, k] * evened[k] * whole
    return edges[:-1], means, tested, masses


@compiled(reorder_sums=True)
def _add_rows(
    sums: np.ndarray, held: np.ndarray, parts: np.ndarray, known: np.ndarray, codes: np.ndarray
) -> None:
    """Empties two lists of weighted rows of ``codes`` into their sums."""
    for j in range(2):
        size, held[j] = np.int64(held[j]), 0
        parts[j, size : size + 3] = 0
        # Four at a time: the running total is read and written a quarter as often.
        for i in range(0, size, 4):
            a, b, c, d = known[j, i], known[j, i + 1], known[j, i + 2], known[j, i + 3]
            wa, wb, wc, wd = parts[j, i], parts[j, i + 1], parts[j, i + 2], parts[j, i + 3]
            for k in range(codes.shape[1]):
                near = wa * np.float32(codes[a, k]) + wb * np.float32(codes[b, k])
                far = wc * np.float32(codes[c, k]) + wd * np.float32(codes[d, k])
                sums[j, k] += near + far


@compiled(reorder_sums=True)
def score_uses(
    company: Company, targets: np.ndarray, table: Table, directions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How far each use's contexts point in its target's direction, and the two that do most.

    The two are offsets, or 0. ``directions`` must have been multiplied by the table's units.
    """
    (firsts, sizes, contexts, offsets), (weights, codes, scales, _) = company, table
    scores, cues = np.zeros(len(firsts), np.float32), np.zeros((len(firsts), 2), np.int64)
    for use, first in enumerate(firsts):
        row = _at(targets[use])
        total = mass = best = second = 0.0
        for i in range(first, first + sizes[use]):
            context, along = _at(contexts[i]), np.float32(0)
            part = _BY_OFFSET[offsets[i] + REACH] * weights[context]
            for k in range(codes.shape[1]):
                along += np.float32(codes[context, k]) * directions[row, k]
            along *= part * scales[context]
            total, mass = total + along, mass + part
            if along > best:
                cues[use, 1], second = cues[use, 0], best
                cues[use, 0], best = offsets[i], along
            elif along > second:
                cues[use, 1], second = offsets[i], along
        # The mean is shrunk, so that a fragment of two words does not win.
        scores[use] = total / (mass + 2)
    return scores, cues
