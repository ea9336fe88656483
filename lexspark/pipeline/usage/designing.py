"""The passes that cut the text into parts and cells."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lexspark.pipeline.usage.sides import Reader, Side
from lexspark.usage import passes
from lexspark.usage.design.cells import Cells, make_cells
from lexspark.usage.design.census import Census
from lexspark.usage.design.factors import Held
from lexspark.usage.design.plan import Plan, make_plan
from lexspark.usage.design.values import MOST_VALUES
from lexspark.usage.kernel import Table
from lexspark.usage.sample import Sampler
from lexspark.usage.targets import Finder, Target


def design(
    reader: Reader, sides: Sequence[Side], targets: Sequence[Target]
) -> tuple[Plan, Census, Cells]:
    """Look at the fields' values, and then count the text and the ``targets`` in each part."""
    blocks = [side.blocks for side in sides]
    factors, layouts = [side.factors for side in sides], [side.survey.layout for side in sides]
    given = list(zip(factors, layouts, strict=True))
    if factors[0].names or sum(layout.units for layout in layouts) <= MOST_VALUES:
        (held,) = passes.total(reader.by_block(blocks, given, passes.held))
    else:
        # There is nothing to look at: no field, and too many documents to list.
        held = Held({}, np.arange(MOST_VALUES + 1), {}, sum(side.survey.tokens for side in sides))
    plan = make_plan(factors, layouts, held, reader.note)
    (census,) = passes.total(reader.by_block(blocks, (plan, Finder(targets)), passes.census))
    return plan, census, make_cells(plan, census, reader.note)


def mean_context(reader: Reader, side: Side, target: Target) -> tuple[np.ndarray | None, int]:
    """A word's vector in one corpus, if any known word is near it; and the documents with it."""
    model, (plan, census, cells) = reader.model, design(reader, [side], [target])
    finder = Finder([target], model.keys)
    drawing = plan, Sampler(finder, len(model.keys), cells, census.counts, passes.SAMPLE)
    given = cells, Table.of(*model.described)
    (vector,) = reader.by_word([side.blocks], drawing, given, passes.mean_context)
    return vector, int(census.documents().sum())
