"""Small made-up comparisons, with the awkward rows that real ones have."""

from dataclasses import replace

import numpy as np

from benchmarks import made_up
from lexspark.usage.answers import Change, Frequency, Part


def over_time():
    """The first word has a gap, the last has no figures, and a new word has only a frequency."""
    comparison = made_up.comparison(16, made_up.periods(5))
    for array in comparison.changes[0].path[1:]:
        array[:, 2] = np.nan
    rare = Change("women's rights", None, None, None, 2, 0, 1, 0, note="Too few uses.")
    rates = Frequency([0, 0, 0, 0, 90], [0, 0, 0, 0, 900.0], 180.0, 40.0, 800.0, 1e-6, 1e-5)
    new = Change("internet-n", None, None, None, 0, 90, 0, 9, note="It is new.", frequency=rates)
    return replace(comparison, changes=[*comparison, rare], counted=[new], notes=["A <b>note."])


def by_month():
    months = [f"2020-{month:02d}" for month in range(1, 8)]
    return made_up.comparison(4, [Part(m, 10_000, 9, f"{m}-01", f"{m}-28") for m in months])
