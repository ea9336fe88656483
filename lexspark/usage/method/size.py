"""How much a word changed. That is kept apart from how surely."""

from __future__ import annotations

from math import sqrt

import numpy as np

from lexspark.usage.method.regression import Contrast

_LEAST_RELIABILITY = 0.5
# A word that keeps no company of its own has a short vector, which any trifle would turn.
_LEAST_SQUARE = 0.3**2


def distance(contrast: Contrast) -> tuple[float, float, float]:
    """The cosine distance that endless text would give, and the ends of its 95% interval.

    This is Spearman's correction for attenuation, and the delta method.
    """
    a, b, errors_a, errors_b, reach = contrast
    square_a, square_b, product = (
        float(x @ y) + _LEAST_SQUARE for x, y in ((a, a), (b, b), (a, b))
    )
    true_a = max(square_a - float(np.vdot(errors_a, errors_a)), _LEAST_SQUARE)
    true_b = max(square_b - float(np.vdot(errors_b, errors_b)), _LEAST_SQUARE)
    # Clusters that are on both sides bring the same noise to both.
    shared = product - float(np.vdot(errors_a, errors_b))
    lengths = sqrt(true_a * true_b)
    scale = max(lengths, _LEAST_RELIABILITY * sqrt(square_a * square_b))
    change = (lengths - shared) / scale
    cosine = shared / lengths
    effects = errors_a @ (a * (cosine * lengths / true_a) - b)
    effects += errors_b @ (b * (cosine * lengths / true_b) - a)
    margin = reach * float(np.linalg.norm(effects)) / scale
    change = min(max(change, 0), 2)
    return change, max(change - margin, 0), min(change + margin, 2)
