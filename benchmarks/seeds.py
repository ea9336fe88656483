"""How far the scores move between runs that differ only in their seed.

python -m benchmarks.seeds RUN RUN [RUN ...]
"""

from __future__ import annotations

import argparse

import numpy as np

from lexspark.results.spaces import Scores
from lexspark.runs.folder import RunFolder

_SETS = ("MEN", "SimLex-999")
_DIFFERENCES = (("FR", "A"), ("FR", "IR"), ("SFR", "SA"), ("SA+G", "SA"), ("BA+G", "BA"))


def spread(values: np.ndarray, sign: str = "") -> str:
    """The mean, and the least and greatest."""
    mean, least, most = (f"{of(values):{sign}z.1f}" for of in (np.mean, np.min, np.max))
    return f"{mean} ({least} to {most})".replace("-", "−")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+")
    runs = [
        {
            (row["space"], row["benchmark"]): 100 * row["spearman"]
            for row in Scores.open(RunFolder(run).open("evaluation")).rows
        }
        for run in parser.parse_args().runs
    ]
    scores = {
        key: np.array([run[key] for run in runs]) for key in runs[0] if all(key in r for r in runs)
    }
    sets = [name for name in _SETS if any(name == each for _, each in scores)]
    spaces = list(dict.fromkeys(space for space, _ in scores))
    rows = [["", *sets], ["---"] * (1 + len(sets))]
    rows += [[f"`{space}`", *(spread(scores[space, name]) for name in sets)] for space in spaces]
    rows += [
        [f"{a} − {b}", *(spread(scores[a, name] - scores[b, name], "+") for name in sets)]
        for a, b in _DIFFERENCES
        if a in spaces and b in spaces
    ]
    for row in rows:
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
