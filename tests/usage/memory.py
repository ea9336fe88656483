"""Stands in for a Reader and for Spark: a side's blocks are a list."""

from collections import defaultdict
from contextlib import nullcontext

from lexspark.settings.loading import build_settings


class MemoryReader:
    def __init__(self, model):
        self.model, self.space = model, model and model.space
        self.settings, self.notes = build_settings({}), []
        self.note = self.notes.append

    def step(self, _title):
        return nullcontext()

    def by_block(self, sides, value, work):
        return (each for side, blocks in enumerate(sides) for each in work(value, blocks, side))

    def by_word(self, sides, drawing, value, work):
        (plan, sampler), shares = drawing, defaultdict(list)
        for side, blocks in enumerate(sides):
            for block in blocks:
                for stretch in plan.stretches([block], sampler.finder, side):
                    for task, share in sampler.deal(stretch):
                        shares[task].append(share)
        batches = (sampler.gather(shares[t]) or sampler.unused(t) for t in range(sampler.tasks))
        return [work(value, batch) for batch in batches]
