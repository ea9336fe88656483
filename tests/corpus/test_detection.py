import gzip
import io
import random
import subprocess
import sys
import tarfile

import pytest
from pydantic import ValidationError

from lexspark.corpus import CorpusSettings
from lexspark.errors import LexsparkError
from tests.corpus.samples import PROSE, read, reading_of, saved


def tarball():
    sink = io.BytesIO()
    with tarfile.open(fileobj=sink, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    return gzip.compress(sink.getvalue())


REFUSED = {
    "random bytes": (random.Random(0).randbytes(5000), "binary file"),
    "zeros": (bytes(5000), "binary file"),
    "zip": (b"PK\x03\x04rest", "zip archive"),
    "tar": (tarball(), "holds no text"),
    "pdf": (b"%PDF-1.7\ntext", "PDF"),
    "lfs": (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    "other tags": ("Hunde\tNcmpn\tHund\nbellen\tVmip3p\tbellen\n" * 3, r"corpus\.columns"),
    "no tags": ("<s>\nDogs\nbark\n</s>\n" * 3, r"corpus\.format"),
    "doubtful column": ("".join(f"w{i}\tNN\tq{i}x\n" for i in range(20)), "holds lemmas"),
    "blank": (" \n\n", "no sentences"),
    "markup alone": ("<text>\n<s>\n</s>\n</text>\n", "no sentences"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, name):
    content, message = REFUSED[name]
    with pytest.raises(LexsparkError, match=message):
        read(saved(tmp_path, content))


@pytest.mark.parametrize(
    "text",
    [
        "Dogs bark .\nCats sleep .\nBirds sing .\n",
        "go to bed\nrun to school\nwalk in town\n",
        "Hello",
        "<i>Dogs</i> bark at the moon.\n",
        "w101 w7 w2345 w18\n" * 9,
        "the dog saw the cat\n" * 30,
        "# A title\n\nDogs bark at the moon.\n",
        "[1] Dogs bark at the moon.\n",
        "\tDogs bark at the moon.\n\tCats sleep all day.\n",
        "Dogs bark.\nCats sleep.\n" * 20,
    ],
)
def test_prose_is_not_taken_for_columns(tmp_path, text):
    assert reading_of(saved(tmp_path, text)).format == "text"


def test_the_format_can_be_insisted_on(tmp_path):
    assert read(saved(tmp_path, "Dogs\nbark\n" * 20), format="wrapped")[0][0] == "dog-n"
    with pytest.raises(LexsparkError, match=r"corpus\.columns"):
        read(saved(tmp_path, PROSE), format="vertical")


@pytest.mark.parametrize(
    "wrong",
    [
        {"encoding": "klingon"},
        {"encoding": "base64"},
        {"columns": "word,lemma"},
        {"columns": "word,tag,tag"},
        {"columns": "word,pos"},
        {"tagger": "spacy:"},
        {"max_skipped_share": 2},
    ],
)
def test_impossible_settings(wrong):
    with pytest.raises(ValidationError):
        CorpusSettings(**wrong)


def test_imports_are_light():
    program = """
import sys
from lexspark.corpus import CorpusSettings, lemmas_of
lemmas_of("mice")
assert "pyarrow" not in sys.modules
from lexspark.corpus import *
tag_text("Dogs bark.")
assert not {"pyspark", "numba", "nltk", "spacy", "pandas"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
