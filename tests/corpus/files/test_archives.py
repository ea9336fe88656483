import gzip
import json
import tracemalloc
import zipfile

import pytest

from lexspark.corpus import CorpusSettings
from lexspark.corpus.checks.examining import examine
from lexspark.corpus.files import archives
from lexspark.errors import LexsparkError
from tests.corpus.samples import file_at, read, saved
from tests.corpus.shapes import RIGHT, TEXTS, parquet, tarred, zipped

MEMBERS = {f"{i}.txt": text for i, text in enumerate(TEXTS)}


def test_members_are_not_written_to_disk(tmp_path):
    (tmp_path / "in").mkdir()
    names = {"../a.txt": TEXTS[0], f"{tmp_path}/b.txt": TEXTS[1]}
    for pack in (zipped, tarred):
        assert read(saved(tmp_path / "in", pack(names))) == RIGHT[:2]
    assert [path.name for path in tmp_path.rglob("*")] == ["in", "corpus"]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_bad_member_is_named_and_can_be_excluded(tmp_path, pack):
    path = saved(tmp_path, pack({**MEMBERS, "docs/a.pdf": "%PDF-1.7"}))
    with pytest.raises(LexsparkError, match=r"corpus!/docs/a\.pdf is a PDF"):
        read(path)
    assert read(path, exclude="*.pdf") == read(path, exclude="docs") == RIGHT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(MEMBERS)[:-30], "damaged zip"),
        (zipped(MEMBERS, zipfile.ZIP_STORED).replace(b"baker", b"maker"), "damaged"),
        (zipped({"[Content_Types].xml": "<a/>"}), "office document"),
        (zipped({"a": zipped({"b": zipped(MEMBERS)})}), "within 2 others"),
        *((tarred(MEMBERS)[:end], "truncated or damaged tar") for end in (1024, 1100, 1540)),
        (tarred(MEMBERS).replace(b"1.txt", b"9.txt"), "truncated or damaged tar"),
    ],
    ids=range(8),
)
def test_faults(tmp_path, content, message):
    with pytest.raises(LexsparkError, match=message):
        read(saved(tmp_path, content))


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: zipped({"a": data}),
        lambda data: gzip.compress(tarred({"a": data})),
    ],
)
def test_a_bomb_is_refused_beforehand_in_little_memory(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(archives, "FREE_BYTES", 1 << 20)
    file = file_at(saved(tmp_path, pack(b"The dog barks.\n" * 2_000_000)))
    assert not examine(file, CorpusSettings(max_unpack_ratio=2000)).problems
    tracemalloc.start()
    try:
        (problem,) = examine(file, CorpusSettings()).problems
        assert tracemalloc.get_traced_memory()[1] < 40 << 20
    finally:
        tracemalloc.stop()
    assert "corpus.max_unpack_ratio" in problem.message


def commit(table, version, *actions):
    (table / "_delta_log").mkdir(exist_ok=True)
    saved(table / "_delta_log", "\n".join(map(json.dumps, actions)), f"{version:020}.json")


def test_a_delta_table_is_read_at_its_latest_version(tmp_path):
    for name, text in zip(("a", "b b", "c"), TEXTS, strict=True):
        saved(tmp_path, parquet(text=[text]), f"{name}.parquet")
    commit(tmp_path, 0, {"add": {"path": "a.parquet"}})
    commit(tmp_path, 1, {"add": {"path": "b%20b.parquet"}}, {"remove": {"path": "a.parquet"}})
    assert read(tmp_path) == read(tmp_path / "*.parquet") == RIGHT[1:2]

    (tmp_path / "_delta_log" / f"{0:020}.json").unlink()
    with pytest.raises(LexsparkError, match="lacks version 0"):
        read(tmp_path)
    saved(
        tmp_path / "_delta_log",
        parquet(add=[{"path": "b%20b.parquet"}]),
        f"{1:020}.checkpoint.parquet",
    )
    commit(tmp_path, 2, {"add": {"path": "c.parquet"}})
    assert read(tmp_path) == RIGHT[1:]

    commit(tmp_path, 3, {"add": {"path": "c.parquet", "deletionVector": {"cardinality": 1}}})
    with pytest.raises(LexsparkError, match="deletion vectors"):
        read(tmp_path)


@pytest.mark.parametrize("named", ["table", "table/q7", "table/*/**/*.parquet", "t*/**/*", "link"])
def test_a_delta_table_is_found_by_its_log(tmp_path, named):
    names = ["Xy/a.parquet", "q7/a.parquet", "q7/deep/b.parquet"]
    for name, text in zip([*names, "q7/c.parquet"], TEXTS * 2, strict=False):
        (tmp_path / "table" / name).parent.mkdir(parents=True, exist_ok=True)
        saved(tmp_path / "table", parquet(text=[text]), name)
    (tmp_path / "link").symlink_to(tmp_path / "table" / "q7")
    commit(tmp_path / "table", 0, *({"add": {"path": name}} for name in names))
    commit(tmp_path / "table", 1, {"remove": {"path": names[0]}})
    assert read(tmp_path / named) == RIGHT[1:]
