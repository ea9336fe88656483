"""The spaces by name, and what each is made of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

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
_USUAL = {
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
USUAL_SPACES = (*_USUAL, "pooled", "anchored")

# The rest are built only when they are asked for. Whatever rests on the swarm has a twin that rests
# on the annealing, and every space has one with the words of the setting `added.words`.
ANNEALED, OWN, PRINTED = "-annealed", "+own", "SA+printed"
_SEARCHED = ("BA", "BFR", "G", "Gc")
_ANNEALED = {
    name + ANNEALED: replace(
        recipe, sets=tuple(s + ANNEALED * (s in _SEARCHED) for s in recipe.sets)
    )
    for name, recipe in _USUAL.items()
    if set(recipe.sets) & set(_SEARCHED)
}
RECIPES = _USUAL | _ANNEALED
# The spaces with words added by name, and the space that each adds them to.
BASE_OF = {PRINTED: "SA"} | {name + OWN: name for name in RECIPES}
RECIPES |= {
    name: replace(RECIPES[base], sets=(*RECIPES[base].sets, name.rpartition("+")[2]))
    for name, base in BASE_OF.items()
}
SPACES = (*RECIPES, "pooled", "anchored")
PEER_SPACES = tuple(name for name in RECIPES if "+Gc" in name)
_GROUPS = {"all": USUAL_SPACES, "annealed": tuple(_ANNEALED)}

# The stage whose chosen.json lists each set. The others follow from the settings alone.
STAGE_OF_SET = {
    **dict.fromkeys(RULE_SETS, "rules"),
    "FR": "final-rule",
    "BA": "swarm-A",
    "BFR": "swarm-FR",
    "G": "golden",
    "Gc": "common-golden",
    "SA": "selection-A",
    "SFR": "selection-FR",
    "BA-annealed": "annealing-A",
    "BFR-annealed": "annealing-FR",
    "G-annealed": "golden-annealed",
    "Gc-annealed": "common-golden-annealed",
}


def buildable(has_peer: bool, has_words: bool) -> list[str]:
    """All the spaces, less those that need a peer or words that the run lacks."""
    names = [name for name in SPACES if has_peer or name not in PEER_SPACES]
    return [name for name in names if has_words or not name.endswith(OWN)]


def choose_spaces(names: Sequence[str], has_peer: bool, has_words: bool = False) -> list[str]:
    """The spaces to build, in the catalogue's order.

    Args:
        names: Spaces, or the groups ``all`` and ``annealed``, perhaps parted by commas. None means
            ``all``, which is the usual spaces.
        has_peer: Whether there is a run on a second corpus. A group leaves out what needs one.
        has_words: Whether the user has words to add. If no space is named for them, they go to SA,
            or without that to each of the paper's spaces that is named.
    """
    by_fold = {name.lower(): name for name in (*SPACES, *_GROUPS)}
    wanted: set[str] = set()
    for given in [part.strip() for name in names for part in name.split(",") if part.strip()]:
        name = by_fold.get(given.lower())
        if name is None:
            choices = ", ".join((*USUAL_SPACES, *_ANNEALED, PRINTED, f"NAME{OWN}", *_GROUPS))
            raise LexsparkError(f"There is no space {given}. Choose from {choices}.")
        if name in PEER_SPACES and not has_peer:
            raise LexsparkError(
                f"The space {given} needs the golden words of a second corpus. "
                "Give --peer a finished run on it."
            )
        if name.endswith(OWN) and not has_words:
            raise LexsparkError(f"The space {given} needs your words. Give them with --add-words.")
        wanted.update(_GROUPS.get(name, [name]))
    wanted = wanted or set(USUAL_SPACES)
    if has_words:
        wanted |= _with_own_words(wanted)
    return [name for name in buildable(has_peer, has_words) if name in wanted]


def _with_own_words(wanted: set[str]) -> set[str]:
    """The spaces with the user's words, and those without them, to compare with."""
    bases = {BASE_OF[name] for name in wanted if name.endswith(OWN)}
    bases = bases or wanted & {"SA"} or wanted & set(BASE_OF.values())
    return bases | {name + OWN for name in bases}
