"""Binary particle swarm optimisation, with exactly so many ones in every position."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from lexspark.selection.objective import Estimate, Objective, keep_largest


@dataclass(frozen=True)
class Swarm:
    """The parameters of one restart. The defaults are the paper's."""

    ones: int = 1000
    particles: int = 30
    iterations: int = 20
    inertia: float = 0.7
    cognitive: float = 0.15
    social: float = 0.15


@dataclass(frozen=True)
class Search:
    """The best columns found, and their exact cost after the start and after each iteration."""

    columns: np.ndarray
    curve: list[float]

    @property
    def cost(self) -> float:
        return self.curve[-1]


def swarm_search(
    objective: Objective, swarm: Swarm, seed: tuple[int, ...], estimate: Estimate | None = None
) -> Search:
    """One restart. With ``estimate``, F is computed only where a comparison is close."""

    def search(judge: _Judge) -> Search:
        random = np.random.default_rng(seed)
        shape = (swarm.particles, objective.n_columns)
        positions = keep_largest(random.random(shape), swarm.ones)
        velocities = random.uniform(-1, 1, shape)
        own_bests = judge.assess(positions)
        best = judge.best_of(own_bests)
        curve = [judge.cost(best)]
        for _ in range(swarm.iterations):
            here = positions.view(np.int8)
            own = np.array([position.mask for position in own_bests]).view(np.int8)
            velocities *= swarm.inertia
            velocities += swarm.cognitive * random.random(shape) * (own - here)
            velocities += swarm.social * random.random(shape) * (best.mask.view(np.int8) - here)
            # A bit is set where r < sig(v); those that pass by most make the count exact.
            positions = keep_largest(expit(velocities) - random.random(shape), swarm.ones)
            own_bests = [
                new if judge.is_better(new, old) else old
                for new, old in zip(judge.assess(positions), own_bests, strict=True)
            ]
            best = judge.best_of([best, *own_bests])
            curve.append(judge.cost(best))
        return Search(np.flatnonzero(best.mask), curve)

    return _screened(search, objective, estimate)


def random_search(
    objective: Objective, swarm: Swarm, seed: tuple[int, ...], estimate: Estimate | None = None
) -> Search:
    """The control: as many positions as a restart visits, drawn independently."""

    def search(judge: _Judge) -> Search:
        random = np.random.default_rng(seed)
        best: list[_Position] = []
        curve = []
        for _ in range(swarm.iterations + 1):
            masks = keep_largest(random.random((swarm.particles, objective.n_columns)), swarm.ones)
            best = [judge.best_of(best + judge.assess(masks))]
            curve.append(judge.cost(best[0]))
        return Search(np.flatnonzero(best[0].mask), curve)

    return _screened(search, objective, estimate)


def _screened(
    search: Callable[[_Judge], Search], objective: Objective, estimate: Estimate | None
) -> Search:
    try:
        return search(_Judge(objective, estimate))
    except _EstimateMissedError:
        return search(_Judge(objective, None))


class _EstimateMissedError(Exception):
    """An exact cost lay outside its margin, so no comparison of this search is trusted."""


@dataclass
class _Position:
    mask: np.ndarray
    low: float
    high: float
    is_exact: bool = False


class _Judge:
    """Compares positions by the intervals around their costs, narrowing them only as needed."""

    def __init__(self, objective: Objective, estimate: Estimate | None) -> None:
        self._objective, self._estimate = objective, estimate

    def assess(self, masks: np.ndarray) -> list[_Position]:
        if self._estimate is None:
            return [_Position(mask, -np.inf, np.inf) for mask in masks]
        margin = self._estimate.margin
        return [
            _Position(mask, value - margin, value + margin)
            for mask, value in zip(masks, self._estimate(masks), strict=True)
        ]

    def cost(self, position: _Position) -> float:
        if not position.is_exact:
            cost = self._objective(position.mask)
            if not position.low <= cost <= position.high:
                raise _EstimateMissedError
            position.low, position.high, position.is_exact = cost, cost, True
        return position.low

    def is_better(self, new: _Position, old: _Position) -> bool:
        # The incumbent's cost comes first: it will serve later comparisons too.
        for position in (old, new):
            if new.high < old.low or new.low >= old.high:
                break
            self.cost(position)
        return new.high < old.low

    def best_of(self, positions: list[_Position]) -> _Position:
        """The position of least cost; the earliest of equals."""
        ceiling = min(position.high for position in positions)
        for position in sorted(positions, key=lambda position: position.low):
            if position.low <= ceiling:
                ceiling = min(ceiling, self.cost(position))
        return min(positions, key=lambda position: position.high)
