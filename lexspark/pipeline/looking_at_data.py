"""A first look at data from Python, as if its first rows were a file."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from functools import cached_property
from io import BytesIO

from lexspark.corpus import CorpusFile, CorpusSettings, Reading
from lexspark.corpus.blocks import Placed
from lexspark.corpus.checks.examining import examine
from lexspark.corpus.checks.survey import Survey
from lexspark.corpus.detection import LeftOut
from lexspark.corpus.files.listing import Listing
from lexspark.errors import LexsparkError
from lexspark.pipeline.given import Data


class DataLook:
    """Tells of data what ``Look`` tells of files."""

    def __init__(self, data: Data, settings: CorpusSettings) -> None:
        self._data, self.listing, self.by_hadoop = data, Listing(), set[CorpusFile]()
        self._settings = settings.model_copy(update={"format": "jsonl", "encoding": "utf-8"})

    @cached_property
    def survey(self) -> Survey:
        data = self._data
        if not data.size:
            raise LexsparkError(f"The corpus ({data.name}) is empty. Give some documents.")
        finding = examine(
            CorpusFile(data.name, len(data.head), 0), self._settings, BytesIO(data.head)
        )
        finding.file = CorpusFile(data.name, data.size, 0)
        finding.tokens = finding.tokens * data.size // len(data.head)
        if finding.reading:
            finding.reading = replace(finding.reading, title=data.name, why="it was given so")
        return Survey(self.listing, [finding], self._settings, [finding.file])

    def blocks(
        self, file: CorpusFile, reading: Reading, size: int
    ) -> Generator[Placed | LeftOut, None, None]:
        """The first rows. An error says that there are more."""
        yield Placed(reading, self._data.head, (0, 0))
        if len(self._data.head) < self._data.size:
            raise LexsparkError("Only the executors read further.")
