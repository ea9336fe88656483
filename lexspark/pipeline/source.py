"""The corpus of a run: listed once, looked at, and parsed only if a stage needs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lexspark.corpus import CorpusFile, Reading, Tally
from lexspark.corpus.checks.fields import BARE_FORMATS, FieldLook, tables_of
from lexspark.corpus.checks.languages import CorpusLanguage
from lexspark.corpus.checks.survey import Survey
from lexspark.corpus.fields.census import Census
from lexspark.corpus.fields.filter import conditions_of
from lexspark.corpus.fields.values import Field
from lexspark.corpus.selecting import LANGUAGE, Selector
from lexspark.corpus.tally import problems_in
from lexspark.errors import LexsparkError
from lexspark.pipeline.given import Data, name_of
from lexspark.pipeline.looking import Look, WhollyAbsent
from lexspark.pipeline.looking_at_data import DataLook
from lexspark.runs.folder import digest_of
from lexspark.settings.schema import Settings
from lexspark.words.languages.catalogue import ENGLISH

if TYPE_CHECKING:
    from lexspark.corpus.copies.linking import Units
    from lexspark.spark.copies import UnitSearch

# Any large corpus has a few copies. From this share of its tokens on, they are worth a warning.
_MANY_COPIES = 0.02


class CorpusSource:
    """``spark`` gives the Spark context, and starts it if need be.

    ``recorded`` is the digest from an earlier run. With it, a run goes on although its corpus is
    no longer there, for as long as no stage has to read it. The blocks keep the values of
    ``fields``, and with ``units`` each document's unit. Nothing in the folder ``own_output`` is
    read. ``progress`` is told how many of the files have been looked at. Text that is too
    short to tell is taken to be in the ``usual_language``.
    """

    def __init__(
        self,
        locations: Sequence[str] | Data,
        settings: Settings,
        spark: Callable[[], Any],
        recorded: str | None = None,
        *,
        forms: bool = False,
        fields: Sequence[str] = (),
        units: bool = False,
        own_output: str | None = None,
        notice: Callable[[str], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
        usual_language: str = ENGLISH,
    ) -> None:
        self._usual_language = usual_language
        self._given, self._spark, self._recorded = locations, spark, recorded
        self._forms, self._fields, self._marks_units = forms, tuple(fields), units
        self._notice, self._progress = notice or (lambda _: None), progress or (lambda *_: None)
        self._chosen, self._partitions = settings.corpus.asking(fields), settings.partitions or None
        settings = settings.model_copy(update={"corpus": self._chosen})
        self._look = (
            Look(locations, settings, spark, own_output, self._progress)
            if isinstance(locations, Sequence)
            else DataLook(locations, self._chosen)
        )
        self._census, self._said = Census(), set[str]()
        self._held: list[Any] = []

    def require_present(self) -> None:
        """Refuse a corpus that is not there, unless an earlier run has recorded it."""
        _ = self.digest

    def require_readable(self) -> None:
        """Refuse a corpus whose files' beginnings show that it would be misread."""
        _ = self.readings

    @cached_property
    def digest(self) -> str:
        """Changes when a file is added, removed or written, or the data is other data."""
        if not isinstance(self._given, Sequence):
            return digest_of([self._given.digest, *map(astuple, self._tables)])
        try:
            return digest_of([astuple(file) for file in (*self._look.listing.files, *self._tables)])
        except WhollyAbsent:
            if self._recorded is None:
                raise
            self._notice(
                f"The corpus {name_of(self._given)} is no longer there. The stages that "
                "read it are taken to be current."
            )
            return self._recorded

    @property
    def ignored(self) -> list[tuple[str, str]]:
        return sorted(self._look.listing.ignored.items())

    @cached_property
    def readings(self) -> dict[CorpusFile, Reading | None]:
        """How each file is read; None where Hadoop opens it. A misread corpus is refused here."""
        self._tell(self._survey.notices())
        self._tell(self.language.notices())
        wanted = (*self._chosen.wanted, *self._selector.keys)
        return {
            f.file: None
            if f.file in self._look.by_hadoop or not f.reading
            else replace(
                f.reading, wanted=tuple(dict.fromkeys(wanted)), language=self.language.code
            )
            for f in self._survey.readable
        }

    @cached_property
    def language(self) -> CorpusLanguage:
        return CorpusLanguage.of(self._survey.readable, self._chosen, self._usual_language)

    @property
    def estimated_tokens(self) -> int:
        """Rough, from the files' sizes and first bytes."""
        return sum(finding.tokens for finding in self._survey.readable)

    @cached_property
    def kept(self) -> Any:
        """The parsed blocks and their tallies, as a ``lexspark.spark.plumbing.scratch.Kept``."""
        if not (self._marks_units or self._drops):
            return self._whole
        from lexspark.spark.reading import kept_corpus

        self._held.append(kept_corpus(self._search.marked(self._drops, self._forms)))
        return self._held[-1]

    @property
    def parsed(self) -> Any:
        """The RDD of parsed blocks and their tallies."""
        return self.kept.rdd

    @property
    def units(self) -> Units:
        """Of the corpus as it was before any copies were dropped."""
        return self._search.units

    def field(self, name: str) -> Field:
        """The type of one of ``fields``, by all documents. Refuses an absent or unclear one."""
        _ = self._whole  # The parse takes the census.
        self._census.require(name)
        typed = self._census.field(name, self._chosen.date_order, self._chosen.decimal)
        if typed.doubt:
            raise LexsparkError(typed.doubt)
        return typed

    def shared_with(self, other: CorpusSource) -> int:
        """The number of texts that are in both corpora."""
        return self._search.shared_with(other._search)

    def account(self, tally: Tally) -> dict[str, Any]:
        """What was read and what was not. Refuses a corpus that the tally shows to be misread."""
        account = self._survey.account(tally, self.language.code)
        language = self.language.as_read(tally.languages)
        if language.is_mixed and not self.language.is_mixed:
            self._tell([language.mixture()])
        if language.code != ENGLISH or language.is_mixed:
            account["language"] = language.as_dict()
        self._tell(self._survey.notices())
        return account

    def copies(self, tokens: int) -> dict[str, Any]:
        """How much of the corpus is copies, beside the ``tokens`` that are counted."""
        units = self.units
        share = units.copied_tokens / max(1, tokens + units.copied_tokens * self._drops)
        files = [self._search.source_of(n).rpartition("/")[2] for n in units.example]
        if share >= _MANY_COPIES and not self._drops:
            example = f" One in {files[0]} repeats {files[1]}." if len(set(files)) > 1 else ""
            self._tell(
                [
                    f"{share:.0%} of the corpus is copies or near copies, which are counted again: "
                    f"{units.copies:,} of {units.documents:,} documents.{example} "
                    "--set corpus.copies=drop leaves them out."
                ]
            )
        found = {"documents": units.documents, "copies": units.copies, "share": share}
        return found | {"tokens": units.copied_tokens, "dropped": self._drops}

    def release(self) -> None:
        """Free the executors' disks."""
        for name in ("kept", "_whole", "_search"):
            vars(self).pop(name, None)
        while self._held:
            self._held.pop().release()

    @property
    def _drops(self) -> bool:
        return self._chosen.copies == "drop"

    @property
    def _survey(self) -> Survey:
        return self._look.survey

    @cached_property
    def _tables(self) -> Sequence[CorpusFile]:
        beside = self._look.listing.tables
        return tables_of(self._chosen, beside) if self._chosen.wanted else ()

    @cached_property
    def _fields_look(self) -> FieldLook:
        readings = [(f.file, f.reading) for f in self._survey.readable if f.reading]
        closed = self._look.by_hadoop
        unopened = () if LANGUAGE in self._chosen.wanted else BARE_FORMATS
        direct = [(f, r) for f, r in readings if f not in closed or r.format in unopened]
        look = FieldLook(direct, self._chosen, languages=self.language.held)
        return replace(look, blocks=self._look.blocks) if isinstance(self._look, DataLook) else look

    @cached_property
    def _selector(self) -> Selector:
        """Finds the mistakes that the first documents are enough to show."""
        ids = {f.reading.id_field for f in self._survey.readable if f.reading} - {""}
        if ids and self._marks_units:
            self._tell([f"Rows with the same {min(ids)!r} are taken as one document."])
        if not self._chosen.wanted:
            return Selector(languages=self.language.held)
        selector, sample = self._fields_look.selector(self._tables, self._fields)
        if join := selector.join:
            self._tell([join.notice])
        if not self._look.by_hadoop and sample.is_whole:
            self._check(sample.census)
        elif not self._look.by_hadoop and sample.has_all_names:
            for name in self._chosen.wanted:
                sample.census.require_name(name)
        return selector

    @cached_property
    def _whole(self) -> Any:
        """The documents that pass the filter, in the files that are not skipped."""
        kept = self._parse(selector := self._selector)
        if not (self._chosen.skip_bad_files or self._chosen.wanted):
            return kept
        from lexspark.spark.reading import Sifted, tally_of

        tally = tally_of(kept, self._progress)
        typed = self._fields_look.typed(selector, tally.census)
        names = {each.field for each in conditions_of(self._chosen.where)}
        if not all(typed.types[name].reads_as(selector.types[name]) for name in names):
            self._held.pop().release()  # The first documents had misled.
            tally = tally_of(kept := self._parse(typed), self._progress)
        self._check(tally.census)
        self._census = tally.census
        if not self._chosen.skip_bad_files:
            return kept
        # A fault may show only at a file's end, when its start has long been parsed.
        self._survey.skip(problems_in(tally, self._chosen))
        self._tell(self._survey.notices())
        return Sifted(kept, set(self._survey.skipped))

    @cached_property
    def _search(self) -> UnitSearch:
        whole = self._whole
        from lexspark.spark.copies import UnitSearch

        self._held.append(UnitSearch(whole, lambda *_: None))
        return self._held[-1]

    def _parse(self, selector: Selector) -> Any:
        readings, forms = self.readings, self._forms or self._drops
        from lexspark.spark.data import parsed_data
        from lexspark.spark.reading import kept_corpus, parsed_corpus

        context, chosen = self._spark(), self._chosen.asking([*self._fields, *selector.keys])
        if isinstance(self._given, Sequence):
            assert isinstance(self._look, Look)
            families = {file: self._look.families[file] for file in self._look.by_hadoop}
            parsed = parsed_corpus(
                context, readings, chosen, self._partitions, forms, selector, families
            )
        else:
            (reading,) = filter(None, readings.values())
            blocks = self._given.blocks(context, reading.id_field)
            parsed = parsed_data(blocks, reading, chosen, forms, selector)
        self._held.append(kept_corpus(parsed, sketch=True))
        return self._held[-1]

    def _check(self, census: Census) -> None:
        self._tell(self._chosen.check(census))

    def _tell(self, notices: Iterable[str]) -> None:
        for text in notices:
            if text not in self._said:
                self._said.add(text)
                self._notice(text)
