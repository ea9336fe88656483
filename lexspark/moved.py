"""Modules that a release had at another path. Programs and pickles still find them there."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# The released path, and the present one. Both are relative to lexspark.
MOVED = {
    "answers": "space.answers",
    "cli.display": "cli.terminal.display",
    "cli.failures": "cli.terminal.failures",
    "cli.progress": "cli.terminal.progress",
    "cli.summary": "cli.terminal.summary",
    "compiled": "support.compiled",
    "corpus.arrays": "support.arrays",
    "corpus.boundaries": "corpus.formats.tagged.boundaries",
    "corpus.brill": "corpus.tagging.brill",
    "corpus.columns": "corpus.formats.tagged.columns",
    "corpus.compression": "corpus.files.compression",
    "corpus.documents": "corpus.formats.records.fields",
    "corpus.encoding": "corpus.files.encoding",
    "corpus.lemmas": "words.lemmas",
    "corpus.lines": "corpus.formats.tagged.lines",
    "corpus.parquet": "corpus.formats.records.parquet",
    "corpus.preview": "corpus.checks.preview",
    "corpus.prose": "corpus.tagging.prose",
    "corpus.spacy_tagger": "corpus.tagging.spacy_tagger",
    "corpus.tagger": "corpus.tagging.tagger",
    "corpus.tagsets": "words.tagsets",
    "corpus.vertical": "corpus.formats.tagged.parsing",
    "corpus.where": "corpus.fields.filter",
    "corpus.wikitext": "corpus.formats.text.wikitext",
    "explorer": "sharing.explorer",
    "explorer.packing": "sharing.explorer.packing",
    "explorer.page": "sharing.explorer.page",
    "export": "sharing.export",
    "java": "spark.java",
    "lookup": "words.lookup",
    "options": "support.options",
    "output": "sharing.output",
    "pipeline.configuration": "settings.loading",
    "pipeline.demo": "cli.demo",
    "pipeline.fitting": "settings.fitting",
    "pipeline.runner": "pipeline.scheduler",
    "pipeline.running": "pipeline.execution",
    "pipeline.settings": "settings.schema",
    "pipeline.stages.controls": "pipeline.stages.paper.controls",
    "pipeline.stages.golden": "pipeline.stages.paper.golden",
    "pipeline.stages.parents": "pipeline.stages.paper.parents",
    "pipeline.stages.rules": "pipeline.stages.paper.rules",
    "pipeline.stages.selection": "pipeline.stages.paper.selection",
    "pipeline.stages.spaces": "pipeline.stages.paper.spaces",
    "pipeline.stages.swarm": "pipeline.stages.paper.swarm",
    "report.claims": "report.paper.claims",
    "report.controls": "report.paper.controls",
    "report.evidence_tables": "report.paper.evidence_tables",
    "report.exports": "report.tables.exports",
    "report.finding": "report.paper.finding",
    "report.published": "report.paper.published",
    "report.table": "report.tables.table",
    "report.verdicts": "report.paper.verdicts",
    "rows": "support.rows",
    "runs.loading": "space.loading",
    "selection.anchoring": "heads.anchoring",
    "selection.calibration": "selection.rules.calibration",
    "selection.estimate": "selection.swarm.estimate",
    "selection.features": "selection.rules.features",
    "selection.golden": "selection.swarm.golden",
    "selection.heads": "heads.choosing",
    "selection.objective": "selection.swarm.objective",
    "selection.pooling": "heads.pooling",
    "selection.published_rules": "selection.rules.published",
    "selection.rule_modes": "selection.rules.modes",
    "selection.rule_parser": "selection.rules.parser",
    "selection.rule_settings": "selection.rules.settings",
    "selection.svd": "heads.svd",
    "selection.trees": "selection.rules.trees",
    "spark.failures": "spark.runtime.failures",
    "spark.shuffling": "spark.plumbing.shuffling",
    "spark.tasks": "spark.plumbing.tasks",
    "storage": "support.storage",
    "transformer": "space.transformer",
}


class _OldPaths(MetaPathFinder, Loader):
    """Gives the very module under its old name, so that classes are not defined twice."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != "lexspark" or old not in MOVED:
            return None
        return ModuleSpec(name, self, loader_state=f"lexspark.{MOVED[old]}")

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)

    def get_code(self, name: str) -> Any:
        """For ``python -m``."""
        spec: Any = find_spec(f"lexspark.{MOVED[name.partition('.')[2]]}")
        return spec.loader.get_code(spec.name)


def keep_old_paths() -> None:
    # First, or the old name of a module in a moved package would load a second copy of it.
    sys.meta_path.insert(0, _OldPaths())
