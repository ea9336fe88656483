"""The spaces by name, and what each is made of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from lexspark.errors import LexsparkError


@dataclass(frozen=True)
class Recipe:
    """A space whose dimensions are columns of a count matrix.

    Its columns are the union of the word ``sets``. They were chosen from ``parent``, whose
    marginals the setting ``sliced`` keeps.
    """

    sets: tuple[str, ...]
    parent: str | None = None
    weighting: str = "decay"


RULE_SETS = ("Triple", "IR", "RB1", "RB2", "RB3", "FR")
RECIPES = {
    "baseline": Recipe(("A",), weighting="window"),
    "A": Recipe(("A",)),
    **{name: Recipe((name,)) for name in RULE_SETS},
    "BA": Recipe(("BA",), "A"),
    "BFR": Recipe(("BFR",), "FR"),
    "SA": Recipe(("SA",), "A"),
    "SFR": Recipe(("SFR",), "FR"),
    "SA+G": Recipe(("SA", "G"), "A"),
    "SFR+G": Recipe(("SFR", "G"), "FR"),
    "BA+G": Recipe(("BA", "G"), "A"),
    "SA+Gc": Recipe(("SA", "Gc"), "A"),
    "BA+Gc": Recipe(("BA", "Gc"), "A"),
    "top": Recipe(("top",), "A"),
    "random": Recipe(("random",), "A"),
}
SPACES = (*RECIPES, "pooled", "anchored")
PEER_SPACES = tuple(name for name, recipe in RECIPES.items() if "Gc" in recipe.sets)

# The stage whose chosen.json lists each set. A, top and random follow from the settings alone.
STAGE_OF_SET = {
    **dict.fromkeys(RULE_SETS, "rules"),
    "FR": "final-rule",
    "BA": "swarm-A",
    "BFR": "swarm-FR",
    "G": "golden",
    "Gc": "common-golden",
    "SA": "selection-A",
    "SFR": "selection-FR",
}


def choose_spaces(names: Sequence[str], has_peer: bool) -> list[str]:
    """The named spaces in the catalogue's order; with none named, all that can be built."""
    by_fold = {name.lower(): name for name in SPACES}
    wanted = [part.strip() for name in names for part in name.split(",") if part.strip()]
    for name in wanted:
        if name.lower() not in (*by_fold, "all"):
            raise LexsparkError(f"There is no space {name}. Choose from {', '.join(SPACES)}.")
        if by_fold.get(name.lower()) in PEER_SPACES and not has_peer:
            raise LexsparkError(
                f"The space {name} needs the golden words of a second corpus. "
                "Give --peer a finished run on it."
            )
    folded = {name.lower() for name in wanted} or {"all"}
    possible = [name for name in SPACES if has_peer or name not in PEER_SPACES]
    return [name for name in possible if folded & {"all", name.lower()}]
