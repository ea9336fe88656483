"""Golden words: those of this run, and those that a run on another partition has too."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.pipeline.catalogue import ANNEALED
from lexspark.pipeline.stage import Stage
from lexspark.pipeline.stages.matrix import COUNTS
from lexspark.pipeline.stages.paper.annealing import ANNEALING_FR
from lexspark.pipeline.stages.paper.rules import FINAL_RULE
from lexspark.pipeline.stages.paper.swarm import SWARM_FR
from lexspark.results.counts import Counts
from lexspark.results.dimensions import Chosen, Golden, Restarts
from lexspark.runs.folder import RunFolder
from lexspark.settings.schema import Settings


def find_golden(
    counts: Counts, final_rule: Chosen, swarm: Restarts, settings: Settings, suffix: str = ""
) -> Golden:
    """The words that the best restarts in ``swarm`` share. ``suffix`` ends their set's name."""
    from lexspark.selection.swarm.golden import chance_overlap, golden_columns

    choices = swarm.restarts["columns"]
    best = min(settings.swarm.golden_from, len(choices))
    golden, parent = golden_columns(choices, swarm.restarts["curve"][:, -1], best), final_rule.sets
    times = np.bincount(choices.ravel(), minlength=len(counts.words)).tolist()
    times_chosen = dict(zip(counts.words, times, strict=True))
    chance = chance_overlap(len(golden), len(parent["FR"]), [choices.shape[1]] * best)
    return Golden(
        sets={f"G{suffix}": [counts.words[column] for column in golden]},
        evidence={
            "restarts": len(choices),
            "intersected": best,
            "ones": choices.shape[1],
            "chance": asdict(chance),
            "times_chosen": {word: times_chosen[word] for word in parent["FR"]},
        },
    )


def peer_golden_words(peer: RunFolder, suffix: str = "") -> dict[str, Any]:
    """The golden words ``G`` of ``peer``, and the set ``FR`` that they were chosen from.

    ``suffix`` is empty for the swarm's, and ``ANNEALED`` for the annealing's.
    """
    peer.manifest()
    if peer.marker(f"golden{suffix}") is None:
        raise LexsparkError(
            f"The peer {peer.location} has no {'annealed ' * bool(suffix)}golden words. Give it "
            f"some with `lexspark run --out {peer.location} --spaces SA+G{suffix}`."
        )
    golden = Golden.open(peer.open(f"golden{suffix}"))
    return {"G": golden.sets[f"G{suffix}"], "FR": list(golden.evidence["times_chosen"])}


def find_common_golden(
    final_rule: Chosen, golden: Golden, peer: RunFolder, suffix: str = ""
) -> Golden:
    """The words of ``golden`` that are golden in ``peer`` too, by the search of this ``suffix``."""
    from lexspark.selection.swarm.golden import chance_shared

    own, other = (
        {"G": golden.sets[f"G{suffix}"], **final_rule.sets},
        peer_golden_words(peer, suffix),
    )
    common = [word for word in own["G"] if word in set(other["G"])]
    shares = (len(own["G"]) / len(own["FR"]), len(other["G"]) / len(other["FR"]))
    chance = chance_shared(len(common), len(set(own["FR"]) & set(other["FR"])), shares)
    return Golden(
        sets={f"Gc{suffix}": common}, evidence={"peer_golden": other["G"], "chance": asdict(chance)}
    )


def _peers_annealed_words(peer: RunFolder) -> object:
    """A run that has left these spaces behind must go on with a peer that has none."""
    return peer.marker(f"golden{ANNEALED}") and peer_golden_words(peer, ANNEALED)


GOLDEN = Stage(
    "golden",
    "Find the golden words",
    find_golden,
    Golden,
    {"counts": COUNTS, "final_rule": FINAL_RULE, "swarm": SWARM_FR},
    ("swarm.golden_from",),
    implied=("counts",),
)
COMMON_GOLDEN = Stage(
    "common-golden",
    "Find the golden words that the peer shares",
    find_common_golden,
    Golden,
    {"final_rule": FINAL_RULE, "golden": GOLDEN},
    outside=peer_golden_words,
)
ANNEALED_GOLDEN = replace(
    GOLDEN,
    name=f"golden{ANNEALED}",
    title="Find the annealing's golden words",
    run=partial(find_golden, suffix=ANNEALED),
    inputs={**GOLDEN.inputs, "swarm": ANNEALING_FR},
)
COMMON_ANNEALED_GOLDEN = Stage(
    f"common-golden{ANNEALED}",
    "Find the annealing's common golden words",
    partial(find_common_golden, suffix=ANNEALED),
    Golden,
    {"final_rule": FINAL_RULE, "golden": ANNEALED_GOLDEN},
    outside=_peers_annealed_words,
)
