"""A look at the fields of a corpus's first documents, before the long work or in its place."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from lexspark.corpus.blocks import Placed, whole_blocks
from lexspark.corpus.checks.families import spread
from lexspark.corpus.detection import LeftOut
from lexspark.corpus.fields.census import Census
from lexspark.corpus.fields.joining import Join, joined_on
from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.fields.paths import FILE
from lexspark.corpus.files.listing import AbsentCorpusError, list_corpus
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile
from lexspark.corpus.formats.base import Document
from lexspark.corpus.metadata import columns_of
from lexspark.corpus.parser import content_of
from lexspark.corpus.reading import Reading
from lexspark.corpus.selecting import LANGUAGE, Selector
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tally import Tally
from lexspark.errors import LexsparkError

Readings = Sequence[tuple[CorpusFile, Reading]]
Blocks = Callable[[CorpusFile, Reading, int], Generator[Placed | LeftOut, None, None]]

_BLOCK_BYTES = 1 << 17
# A file of these is one document, with no fields but those of its path.
BARE_FORMATS = ("text", "wrapped", "subtitles", "joined", "trees")
# The first rows of these tell all fields that a file has.
_DECLARING_FORMATS = ("csv", "parquet", *BARE_FORMATS)


@dataclass(frozen=True)
class FieldSample:
    """``is_whole`` says that the census has all documents, ``has_all_names`` all fields."""

    census: Census
    is_whole: bool
    has_all_names: bool


@dataclass(frozen=True)
class FieldLook:
    """Reads about ``budget`` bytes in all, from at most ``most_files`` files that have fields."""

    readings: Readings
    settings: CorpusSettings
    budget: int = 4 << 20
    most_files: int = 32
    blocks: Blocks = whole_blocks
    languages: tuple[str, ...] = ()

    def selector(
        self, tables: Sequence[CorpusFile], carried: Sequence[str] = (), every: bool = False
    ) -> tuple[Selector, FieldSample]:
        """What a parser needs, and the sample from which it comes; of ``every`` field, if so."""
        names = (*self.settings.wanted, *["*"] * every)
        join = self._join(tables, names) if tables else None
        selector = Selector(tuple(carried), join=join, languages=self.languages)
        sample = self.sample(selector, names)
        selector = self.typed(selector, sample.census)
        # Its first blocks were filtered before the later ones had told their part of the types.
        return selector, self.sample(selector, names) if self.settings.where else sample

    def typed(self, selector: Selector, census: Census) -> Selector:
        chosen = self.settings.date_order, self.settings.decimal
        types = {name: census.field(name, *chosen) for name in self.settings.wanted}
        return replace(selector, types=types)

    def sample(self, selector: Selector, names: Iterable[str], where: bool = True) -> FieldSample:
        wanted = tuple(dict.fromkeys([*names, *selector.keys, FILE]))
        asked = {"wanted": wanted} | ({} if where else {"where": ""})
        tally, bare = Tally(), list[Reading]()
        others = []
        for file, reading in self.readings:
            reading = replace(reading, **asked)  # type: ignore[arg-type]
            if reading.format in BARE_FORMATS and not reading.archive and LANGUAGE not in wanted:
                bare += [replace(reading, source=shown(file.uri))] * (file.size > 0)
            else:
                others.append((file, reading))
        for reading in bare:
            selector.select([Document({})], reading, tally.census)
        small = sum(file.size for file, _ in others) <= self.budget
        chosen = others if small else spread(others, self.most_files)
        room = self.budget if small else self.budget // max(1, len(chosen))
        ended = [self._read(*each, selector, tally, room) for each in chosen]
        declared = all(r.format in _DECLARING_FORMATS and not r.archive for _, r in chosen)
        all_files = len(chosen) == len(others)
        return FieldSample(tally.census, all_files and all(ended), all_files and declared)

    def _read(
        self, file: CorpusFile, reading: Reading, selector: Selector, tally: Tally, room: int
    ) -> bool:
        """Whether the file's end was reached. If it cannot be read, the run will say why."""
        with suppress(LexsparkError), closing(self.blocks(file, reading, _BLOCK_BYTES)) as items:
            for item in (item for item in items if isinstance(item, Placed)):
                if room <= 0:
                    return False
                own = replace(item.reading, where=reading.where)
                content_of(item.block, own, tally, selector, item.place == (0, 0))
                room -= len(item.block)
            return True
        return False

    def _join(self, tables: Sequence[CorpusFile], names: Sequence[str]) -> Join:
        table = columns_of(tables, self.settings.encoding)
        census = self.sample(Selector(), ["*"], where=False).census
        values = {name: list(profile.values) for name, profile in census.profiles.items()}
        step = 1 + len(self.readings) // 200
        sources = [shown(file.uri) for file, r in self.readings[::step] if not r.archive]
        key = joined_on(table, values, sources or values.get(FILE, []), self.settings.metadata_key)
        wanted = set(map(plain_name, names))
        return Join.of(table, *key, [n for n in table if {"*", plain_name(n)} & wanted])


def tables_of(settings: CorpusSettings, beside: Sequence[CorpusFile]) -> Sequence[CorpusFile]:
    """The files of ``corpus.metadata``, or else those that were found beside the texts."""
    if not settings.metadata:
        return beside
    try:
        return list_corpus([settings.metadata]).files
    except AbsentCorpusError:
        raise LexsparkError(
            f"There is no file {settings.metadata}. Check corpus.metadata."
        ) from None
