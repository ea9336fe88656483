"""One task's blocks as sentences, and how the files that prove bad are taken out again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from lexspark.corpus.blocks import MemberBlock, Placed
from lexspark.corpus.checks.plausibility import doubt_about
from lexspark.corpus.detection import LeftOut
from lexspark.corpus.files.opening import ReadFailure
from lexspark.corpus.parser import Parser, content_of
from lexspark.corpus.problems import Problem, is_within, refusal
from lexspark.corpus.selecting import Selector
from lexspark.corpus.sentences import Sentences
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tally import IGNORED_MEMBER, Tally
from lexspark.errors import LexsparkError


def guarded(items: Iterable[Placed | LeftOut], source: str) -> Iterator[Placed | LeftOut]:
    """A file's blocks and then, if it cannot be read to its end, why not."""
    try:
        yield from items
    except ReadFailure:
        raise
    except LexsparkError as error:
        yield LeftOut(source, str(error))


def harvest(
    items: Iterable[Placed | LeftOut],
    settings: CorpusSettings,
    forms: bool = False,
    selector: Selector | None = None,
) -> Iterator[Sentences | Tally]:
    """The sentences and their tally; one for each file, if bad files are to be skipped."""
    parser, previous = Parser(forms, selector), None
    for item in items:
        source = item.source if isinstance(item, LeftOut) else item.reading.source
        if settings.skip_bad_files and previous not in (None, source):
            yield parser.tally
            parser.tally = Tally()
        previous, problem = source, None
        if isinstance(item, Placed):
            sentences = parser.parse(item.block, item.reading, item.place == (0, 0))
            if len(sentences.lengths):
                yield replace(sentences, place=item.place)
            # Not all members of an archive could be looked at beforehand.
            if isinstance(item.block, MemberBlock) and item.block.opens:
                tagged = item.reading.tagged
                sample = sentences if tagged else content_of(item.block, item.reading, Tally())[0]
                problem = doubt_about(sample, item.reading, settings)
        elif item.kind == "bad":
            problem = Problem(source, item.reason)
        elif item.kind == "excluded":
            parser.tally.excluded[source] = item.reason
        else:
            parser.tally.note(source, IGNORED_MEMBER, source.rpartition("!/")[2])
        if problem:
            if not (problem.doubtful or settings.skip_bad_files):
                raise refusal([problem])
            parser.tally.condemn(problem)
    yield parser.tally


def without(records: Iterable[Sentences | Tally], bad: set[str]) -> Iterator[Sentences | Tally]:
    """The harvest of the files that are not bad, with their tallies as one."""
    total = Tally()
    for record in records:
        if not isinstance(record, Tally):
            if not is_within(record.source, bad):
                yield record
        elif not any(is_within(source, bad) for source in [*record.files, *record.problems]):
            total.absorb(record)
    yield total
