import errno
import io
import os

import pytest

from lexspark.corpus import CorpusSettings, read_blocks
from lexspark.corpus.blocks import whole_blocks
from lexspark.corpus.checks.examining import examine
from lexspark.corpus.checks.families import votes_of
from lexspark.corpus.files import opening
from lexspark.corpus.files.listing import list_corpus
from lexspark.corpus.files.opening import ReadFailure
from lexspark.corpus.harvest import guarded
from tests.corpus.samples import file_at, read, reading_of, saved
from tests.corpus.shapes import RIGHT, SHAPES

FAILURES = [TimeoutError(), ConnectionResetError(errno.ECONNRESET, "reset"), OSError(errno.EIO, "")]
KINDS = ["leipzig", "zip", "tar", "zip in tar", "parquet, listed"]


@pytest.fixture
def failing(monkeypatch):
    """Makes the reads fail whose numbers `when` accepts. Gives the list of all reads."""
    monkeypatch.setattr(opening, "_PAUSE_SECONDS", (0, 0))

    def install(error, when):
        reads = []

        class Flaky(io.FileIO):
            def read(self, size):
                reads.append(size)
                if when(len(reads)):
                    super().read(1)  # The place is lost, too.
                    raise error
                return super().read(size)

        monkeypatch.setattr(opening, "open", Flaky, raising=False)
        return reads

    return install


@pytest.mark.parametrize("error", FAILURES, ids=repr)
@pytest.mark.parametrize("kind", KINDS)
def test_a_read_that_fails_is_tried_again(tmp_path, failing, kind, error):
    path = saved(tmp_path, SHAPES[kind][1])
    reads = failing(error, lambda number: number % 3)
    assert read(path) == RIGHT
    assert len(reads) > 6


@pytest.mark.parametrize("kind", KINDS)
def test_a_failure_at_any_point_is_never_the_fault_of_the_file(tmp_path, failing, kind):
    path = saved(tmp_path, SHAPES[kind][1])
    file, reading, chosen = file_at(path), reading_of(path), CorpusSettings(skip_bad_files=True)
    for work in (
        lambda: votes_of(file, chosen),
        lambda: examine(file, chosen),
        lambda: list(read_blocks(file, reading)),
        lambda: list(guarded(whole_blocks(file, reading), file.uri)),
    ):
        reads = failing(None, lambda _: False)
        work()
        for sound in range(len(reads)):
            failing(TimeoutError("timed out"), sound.__lt__)
            with pytest.raises(ReadFailure, match=r"timed out.*run again"):
                work()


def test_a_file_that_is_forbidden_is_a_bad_file(tmp_path, failing):
    file = file_at(saved(tmp_path, "Words."))
    failing(PermissionError(errno.EACCES, "Permission denied"), lambda _: True)
    assert "permissions" in examine(file, CorpusSettings()).problems[0].message


@pytest.mark.usefixtures("failing")
def test_a_listing_is_tried_again(tmp_path, monkeypatch):
    saved(tmp_path, "Words.")
    errors, listdir = FAILURES + FAILURES[:2], os.listdir

    def flaky(path):
        if errors:
            raise errors.pop()
        return listdir(path)

    monkeypatch.setattr(os, "listdir", flaky)
    with pytest.raises(ReadFailure):
        list_corpus([str(tmp_path)])
    assert len(list_corpus([str(tmp_path)]).files) == 1
