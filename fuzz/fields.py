"""Fuzz the filter, the types of fields and the table beside the texts.

    python -m fuzz.fields -max_total_time=60

The first line of an input is a filter, and the rest is a table, whose rows are also the documents.
Either must be used or refused, and a filter and its negation must never keep the same document.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris
from pydantic import ValidationError

with atheris.instrument_imports(include=["lexspark"]):
    from lexspark.corpus import CorpusFile, CorpusSettings, Reading
    from lexspark.corpus.fields.census import Census
    from lexspark.corpus.fields.filter import Joined, parsed
    from lexspark.corpus.fields.joining import Join, joined_on
    from lexspark.corpus.formats.base import Document
    from lexspark.corpus.metadata import columns_of
    from lexspark.corpus.selecting import Selector
    from lexspark.errors import LexsparkError

SEEDS = [
    b"a>=1990 and not (b in (x, 'y z') or c is missing)\na,b,c\n1990,x,\n1,5;2,NA,true\n",
    b"Date received<3/5/2016 & n!=4,5\nDate received;n\n21/7/2016 2:02 pm;4,5\n1 May 1901;1.200\n",
    b"at>2020-01-01T10:00+02:00\nat\tid\nWed Oct 14 20:19:24 +0000 2015\t1\n1500000000\t2\n",
]


def check(data: bytes, table: Path) -> None:
    line, _, rest = data.partition(b"\n")
    records = [{"a": line.decode("utf-8", "replace")[-30:]}]
    with suppress(LexsparkError):
        table.write_bytes(rest)
        columns = columns_of([CorpusFile(str(table), len(rest), 0)])
        rows = zip(*columns.values(), strict=True)
        records += [dict(zip(columns, row, strict=True)) for row in rows]
        Join.of(columns, *joined_on(columns, {"a": ["1"]}, ["x.txt"], "auto"), list(columns))
    with suppress(LexsparkError, ValidationError):
        where = CorpusSettings(where=line.decode("utf-8", "replace")).where
        kept, census = selected(where, records)
        negation = CorpusSettings(where=f"not ({where})").where
        if where.strip() and parsed(negation) == Joined("not", (parsed(where),)):
            assert not any(map(bool.__and__, kept, selected(negation, records)[0]))
        CorpusSettings(where=where).check(census)


def selected(where: str, records: list[dict]) -> tuple[list[bool], Census]:
    reading, census = (
        Reading("csv", where=where, wanted=CorpusSettings(where=where).wanted),
        Census(),
    )
    found = Selector().select(list(map(Document, records)), reading, census)
    return [each.kept for each in found], census


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (inputs := Path(folder, "inputs")).mkdir()
        for number, seed in enumerate(SEEDS):
            (inputs / f"seed-{number}").write_bytes(seed)
        atheris.Setup([*sys.argv, str(inputs)], lambda data: check(data, Path(folder, "table")))
        atheris.Fuzz()
