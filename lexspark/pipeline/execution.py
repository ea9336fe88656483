"""A run from start to end, or as far as one job goes."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.pipeline.catalogue import buildable
from lexspark.pipeline.forecast import shortages
from lexspark.pipeline.given import Corpus, as_corpus
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.request import Request, make_request
from lexspark.pipeline.scheduler import Scheduler
from lexspark.pipeline.stage import Stage, Summary, with_needs
from lexspark.pipeline.stages import BUILDING, JOBS, STEPS_OF_JOB
from lexspark.pipeline.stages.matrix import VOCABULARY, read_by
from lexspark.pipeline.stages.paper.golden import peer_golden_words
from lexspark.pipeline.workspace import Workspace
from lexspark.results.counts import Vocabulary
from lexspark.runs.folder import MANIFEST
from lexspark.runs.locking import locked
from lexspark.runs.writing import json_bytes, replace_file, tidy
from lexspark.settings.loading import chosen_values, flattened
from lexspark.settings.schema import Settings
from lexspark.spark.installation import is_submitted
from lexspark.spark.runtime.deploying import require_lasting
from lexspark.support.threads import one_blas_thread

Location = str | os.PathLike[str]
Steps = Sequence[Stage | Summary]
_ORDER = list(BUILDING.values())


def run(
    corpus: Corpus | None,
    out: Location,
    *,
    config: Location | None = None,
    settings: Mapping[str, Any] | None = None,
    spaces: str | Sequence[str] = (),
    benchmarks: Location | None = None,
    peer: Location | None = None,
    master: str | None = None,
    exclude: str | Sequence[str] = (),
    add_words: str | Sequence[str] = (),
) -> None:
    """Do what ``lexspark run`` does, in the Spark context that is running or in a new one.

    Progress goes to the logger ``lexspark``.

    Args:
        corpus: A file, folder or glob, or a list of those; a DataFrame of Spark or pandas, with a
            document a row; or an iterable of strings, a document each. With None, the run in
            ``out`` goes on with the corpus that it was last given.
        out: The run's folder. Stages that are current there are skipped.
        config: A TOML file of settings, or the name of a preset.
        settings: Values by their dotted names, as ``{"swarm.restarts": 11}``. They overrule
            ``config``.
        spaces: The spaces to build, such as ``"anchored"``. By default all.
        benchmarks: A folder of similarity sets. By default those that were downloaded.
        peer: A run on another corpus, for the spaces that need two.
        master: Spark's master, if no context is running. By default all local cores.
        exclude: Globs of files and folders to leave out.
        add_words: Words to add to the dimensions of SA, as the space ``SA+own``; or to those of
            the paper's spaces that ``spaces`` names. The setting ``added.words`` does the same.
    """
    chosen = chosen_values([config] if config else []) | flattened(settings or {})
    request = make_request(
        [] if corpus is None else as_corpus(corpus),
        os.fspath(out),
        chosen | excluding(exclude) | adding(add_words),
        [spaces] if isinstance(spaces, str) else spaces,
        os.fspath(benchmarks) if benchmarks else None,
        os.fspath(peer) if peer else None,
        master,
    )
    execute(request, Observer())


def excluding(globs: str | Sequence[str]) -> dict[str, Any]:
    """The setting that ``--exclude`` stands for."""
    return {"corpus.exclude": [globs] if isinstance(globs, str) else list(globs)} if globs else {}


def adding(words: str | Sequence[str]) -> dict[str, Any]:
    """The setting that ``--add-words`` stands for. Any of ``words`` may hold several, by commas."""
    return {"added.words": words if isinstance(words, str) else ",".join(words)} if words else {}


def execute(request: Request, observer: Observer, job: str | Steps = "write_report") -> None:
    """Update the steps of a job, or those given, and all that they need.

    A step of lexspark's own that none of the requested spaces rests on is passed over.
    """
    steps = steps_of(job)
    summaries = [step for step in steps if isinstance(step, Summary)]
    with ExitStack() as resources:
        work = Workspace(request, observer, resources)
        if is_submitted():  # a cluster takes a job that makes no context soon for a failed one
            require_lasting(work.spark.getConf(), request.out)
        _check_inputs(work, bool(summaries))
        scheduler = Scheduler(work, resources.enter_context(locked(work.folder, observer.notice)))
        resources.callback(tidy, work.folder)
        replace_file(work.folder, MANIFEST, json_bytes(request.manifest(work.corpus.digest)))
        resources.enter_context(one_blas_thread())

        stages = with_needs([VOCABULARY, *_targets(request, steps)], _ORDER)
        _keep_readers_apart(work, scheduler, stages)
        if not scheduler.is_current(VOCABULARY):
            for warning in shortages(work, [stage.name for stage in stages]):
                observer.notice(warning)
        resources.callback(scheduler.cancel)
        scheduler.update(stages, _begun_early(request.settings) if summaries else ())
        if summaries:
            _summarise(work, scheduler, summaries)


def steps_of(job: str | Steps) -> Steps:
    if isinstance(job, str) and job not in JOBS:
        raise LexsparkError(f"There is no job {job}. Give --until one of {', '.join(JOBS)}.")
    return STEPS_OF_JOB[job] if isinstance(job, str) else job


def preflight(request: Request, observer: Observer) -> None:
    """Check the inputs of a run that starts later."""
    with ExitStack() as resources:
        _check_inputs(Workspace(request, observer, resources), reports=True)


def _check_inputs(work: Workspace, reports: bool) -> None:
    """Find every mistake that can be found before the long stages, and before writing."""
    if reports:
        work.require_similarity_sets()
    if work.peer:
        peer_golden_words(work.peer)
    work.corpus.require_present()
    if not work.folder.exists(MANIFEST):
        work.corpus.require_readable()


def _keep_readers_apart(work: Workspace, scheduler: Scheduler, stages: Sequence[Stage]) -> None:
    """New counts of an older release's words would miss those whose keys have changed since."""
    if not scheduler.is_current(VOCABULARY):
        return
    vocabulary = Vocabulary.open(work.folder.open(VOCABULARY.name))
    if vocabulary.corpus.get("read_by") == read_by(vocabulary.code):
        return
    # Whether the later stages are current depends on the settings as the vocabulary fits them.
    chosen, quiet = work.settings, dict.fromkeys(("remark", "notice"), lambda _: None)
    work.settings = scheduler.call(
        VOCABULARY.then, VOCABULARY, result=vocabulary, settings=chosen, **quiet
    )
    extended = not all(scheduler.is_current(stage) for stage in stages if stage.reads_the_corpus)
    work.settings = chosen
    if extended:
        work.corpus.require_readable()  # Without the corpus, nothing can be counted at all.
        work.observer.notice(
            "This run was counted by an older version of the tagger or the readers, and now needs "
            "more counts. So all is counted again, and what that changes is built anew."
        )
        scheduler.outdate(VOCABULARY)


def _targets(request: Request, steps: Steps) -> list[Stage]:
    spaces = [BUILDING[f"spaces/{name}"] for name in request.spaces]
    stages = [step for step in steps if isinstance(step, Stage)]
    own = [stage for stage in stages if BUILDING.get(stage.name) is not stage]
    if len(stages) < len(steps):
        reading = [each for each in _for_the_scores(request.settings) if each.reads_the_corpus]
        return [*spaces, *reading, *own]
    wanted = {stage.name for stage in with_needs(spaces, _ORDER)} | set(JOBS["build_matrix"])
    return [stage for stage in stages if stage.name in wanted or stage in own]


def _for_the_scores(settings: Settings) -> list[Stage]:
    chosen = settings.evaluation
    wanted = {"agreement": chosen.agreement, "judge": chosen.interpretability}
    return with_needs([BUILDING[name] for name in wanted if wanted[name]], _ORDER)


def _begun_early(settings: Settings) -> list[Stage]:
    """The thorough judge would hold the vectors up for minutes."""
    chosen = settings.evaluation
    return [BUILDING["judge"]] * (chosen.interpretability and chosen.judge == "quick")


def _summarise(work: Workspace, scheduler: Scheduler, summaries: Sequence[Summary]) -> None:
    """Spaces from earlier commands stay in the results for as long as they are current."""
    names = buildable(bool(work.peer), bool(work.settings.added.words))
    possible, built = {name: BUILDING[f"spaces/{name}"] for name in names}, work.folder.stages()
    spaces = [stage for stage in possible.values() if scheduler.is_current(stage)]
    if stale := [n for n, stage in possible.items() if stage.name in built and stage not in spaces]:
        work.observer.notice(
            f"The changes have not reached {', '.join(stale)}: queries get the earlier vectors, "
            f"and the report leaves them out. `--spaces {','.join(stale)}` builds them anew."
        )
    measures = _for_the_scores(work.settings)
    if not all(map(scheduler.is_current, measures)):
        work.observer.usable(work.request.out)
    behind = with_needs(spaces, _ORDER)
    last = [summary.stage(work.settings, spaces, behind) for summary in summaries]
    scheduler.update(with_needs([*measures, *last], _ORDER))
