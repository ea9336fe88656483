"""The loops over uses. A use's contexts are the other words of its sentence, the nearer the more.

A word is not its own context: else it would seem to change whenever it grew more frequent.
"""

from __future__ import annotations

import numpy as np

from lexspark.support.compiled import compiled

REACH = 30
# Distance 0 is the use itself.
_BY_DISTANCE = np.array([0, *np.exp(-0.15 * np.arange(1, REACH + 1))], np.float32)
_SPARE = 4
# Unsigned indices skip numba's check for negative ones.
_at = np.uint64


@compiled()
def document_shares(
    targets: np.ndarray, units: np.ndarray, saturation: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The weight of each use, and the number of units in which each target occurs.

    A unit's n uses weigh (1 - (1 - s)^n) / s together, where s is the target's ``saturation``.
    """
    shares = np.ones(len(targets), np.float32)
    counts, spread = np.zeros(len(saturation), np.int32), np.zeros(len(saturation), np.int64)
    first = 0
    while first < len(targets):
        last = first
        while last < len(targets) and units[last] == units[first]:
            spread[targets[last]] += counts[targets[last]] == 0
            counts[targets[last]] += 1
            last += 1
        for use in range(first, last):
            n, s = counts[targets[use]], saturation[targets[use]]
            if n > 1:
                shares[use] = -np.expm1(n * np.log1p(-s)) / (s * n)
        for use in range(first, last):
            counts[targets[use]] = 0
        first = last
    return shares, spread


@compiled()
def every_nth(targets: np.ndarray, strides: np.ndarray) -> np.ndarray:
    """Which uses are their target's first, or follow the last such by its stride."""
    waiting, taken = np.zeros(len(strides), np.int64), np.zeros(len(targets), np.bool_)
    for use, target in enumerate(targets):
        taken[use] = waiting[target] == 0
        waiting[target] += strides[target] * taken[use] - 1
    return taken


@compiled(reorder_sums=True)
def add_contexts(
    ids: np.ndarray,
    edges: np.ndarray,
    sentences: np.ndarray,
    uses: tuple[np.ndarray, np.ndarray, np.ndarray],
    shares: np.ndarray,
    weights: np.ndarray,
    vectors: np.ndarray,
    n_targets: int,
) -> tuple[np.ndarray, np.ndarray]:
    """For each target, the weighted sum of its contexts' vectors, and the sum of those weights.

    Sentence i runs from ``edges[i]`` to ``edges[i + 1]``; ``sentences`` has that of each use. A
    use counts as the square root of its contexts' weight, so that lists do not drown the rest.
    """
    starts, widths, targets = uses
    sums, masses = np.zeros((n_targets, vectors.shape[1]), np.float32), np.zeros(n_targets)
    before, places, contexts = _listed(ids, len(weights))
    parts = np.zeros(2 * REACH + (widths.max() if len(widths) else 0) + _SPARE, np.float32)
    for use in range(len(starts)):
        if shares[use] == 0:
            continue
        start, last, sentence = starts[use], starts[use] + widths[use] - 1, sentences[use]
        first = before[max(edges[sentence], start - REACH)]
        size = before[min(edges[sentence + 1], last + REACH + 1)] - first
        own, mass = ids[start] if start == last else -1, np.float32(0)
        for i in range(size):
            context = contexts[_at(first + i)]
            distance = max(start - places[_at(first + i)], places[_at(first + i)] - last, 0)
            part = _BY_DISTANCE[_at(distance * (context != own))] * weights[_at(context)]
            parts[_at(i)] = part
            mass += part
        if mass == 0:
            continue
        scale, row = shares[use] / np.sqrt(mass), _at(targets[use])
        masses[row] += scale * mass
        parts[size] = parts[size + 1] = parts[size + 2] = 0
        # Four contexts at a time: the running total is read and written a quarter as often.
        for i in range(0, size, 4):
            a, b = _at(contexts[_at(first + i)]), _at(contexts[_at(first + i + 1)])
            c, d = _at(contexts[_at(first + i + 2)]), _at(contexts[_at(first + i + 3)])
            wa, wb = scale * parts[_at(i)], scale * parts[_at(i + 1)]
            wc, wd = scale * parts[_at(i + 2)], scale * parts[_at(i + 3)]
            for k in range(vectors.shape[1]):
                near = wa * vectors[a, k] + wb * vectors[b, k]
                sums[row, k] += near + (wc * vectors[c, k] + wd * vectors[d, k])
    return sums, masses


@compiled(reorder_sums=True)
def score_uses(
    ids: np.ndarray,
    edges: np.ndarray,
    sentences: np.ndarray,
    uses: tuple[np.ndarray, np.ndarray, np.ndarray],
    weights: np.ndarray,
    vectors: np.ndarray,
    directions: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """How far each use's contexts point in its target's direction, and the two that do most.

    The two are tokens' places in ``ids``, or -1.
    """
    starts, widths, targets = uses
    scores, cues = np.zeros(len(starts), np.float32), np.full((len(starts), 2), -1, np.int64)
    for use in range(len(starts)):
        start, last, row = starts[use], starts[use] + widths[use] - 1, _at(targets[use])
        low, high = edges[sentences[use]], edges[sentences[use] + 1]
        total = mass = best = second = 0.0
        for place in range(max(low, start - REACH), min(high, last + REACH + 1)):
            if ids[place] >= len(weights) or (start == last and ids[place] == ids[start]):
                continue
            context, along = _at(ids[place]), np.float32(0)
            part = _BY_DISTANCE[max(start - place, place - last, 0)] * weights[context]
            for k in range(vectors.shape[1]):
                along += vectors[context, k] * directions[row, k]
            along *= part
            total, mass = total + along, mass + part
            if along > best:
                cues[use, 1], second = cues[use, 0], best
                cues[use, 0], best = place, along
            elif along > second:
                cues[use, 1], second = place, along
        # The mean is shrunk, so that a fragment of two words does not win.
        scores[use] = total / (mass + 2)
    return scores, cues


@compiled()
def _listed(ids: np.ndarray, n_contexts: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tokens that are contexts: how many come before each place, their places, their ids."""
    before = np.zeros(len(ids) + 1, np.int32)
    places = np.zeros(len(ids) + _SPARE, np.int32)
    contexts = np.zeros_like(places)
    size = 0
    for place, id_ in enumerate(ids):
        places[size], contexts[size] = place, id_
        size += id_ < n_contexts
        before[place + 1] = size
    contexts[size] = 0
    return before, places, contexts
