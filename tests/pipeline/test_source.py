import bz2
import gzip
import lzma
import os
import pickle
import random
from functools import reduce

import numpy as np
import pytest
import zstandard
from pyspark import TaskContext

from lexspark.corpus import CorpusSettings, Parser, Sentences, Tally
from lexspark.corpus.blocks import grid_blocks
from lexspark.errors import LexsparkError
from lexspark.pipeline import looking as module
from lexspark.pipeline.source import CorpusSource
from lexspark.settings.schema import Settings
from lexspark.spark.runtime.failures import explained
from tests.corpus.samples import file_at, read, reading_of, saved
from tests.corpus.shapes import RIGHT, TEXTS, parquet, tarred, tokens, zipped

VERTICAL = tokens("{word}\t{penn}\t{lemma}", "\n", "<s>\n", "\n</s>\n", "<text>\n", "</text>\n")
GERMAN = "Die Kinder spielen heute im Garten mit dem Hund, und der Bauer verkauft seine Pferde.\n"


def long_vertical(documents=900, seed=0):
    numbers = random.Random(seed)
    return "".join(
        VERTICAL.replace("<text", f'<text id="{numbers.random()}"') for _ in range(documents)
    )


def source_of(*locations, spark=None, partitions=0, recorded=None, own_output=None, **corpus):
    notices = []
    settings = Settings(corpus=CorpusSettings(**corpus), partitions=partitions)
    source = CorpusSource(
        list(map(str, locations)),
        settings,
        lambda: spark.sparkContext,
        recorded,
        own_output=own_output,
        notice=notices.append,
    )
    return source, notices


def names(source):
    return [os.path.basename(file.uri) for file in source.readings]


def harvest(source):
    records = source.parsed.collect()
    source.release()
    blocks = [record for record in records if isinstance(record, Sentences)]
    tally = reduce(Tally.merge, [record for record in records if isinstance(record, Tally)])
    return sorted(blocks, key=lambda block: (block.source, block.place)), source.account(tally)


def test_all_bad_files_are_named_at_once_or_skipped(tmp_path):
    data = long_vertical().encode()
    packs = {
        "gz": gzip.compress,
        "bz2": bz2.compress,
        "xz": lzma.compress,
        "zst": zstandard.compress,
    }
    bad = {f"cut.{name}": pack(data)[:-9] for name, pack in packs.items()}
    bad |= {"a.pdf": "%PDF-1.7", "odd.vert": "<s>\na\tq1\nb\tq2\n</s>\n" * 9}
    for name, content in {**bad, "good": VERTICAL}.items():
        saved(tmp_path, content, name)
    (tmp_path / "link").symlink_to(tmp_path / "gone")
    with pytest.raises(LexsparkError, match=r"(?s)7 files.*--exclude.*skip_bad_files") as error:
        names(source_of(tmp_path)[0])
    assert all(str(tmp_path / name) in str(error.value) for name in [*bad, "link"])

    source, notices = source_of(tmp_path, skip_bad_files=True, exclude=["cut.*", "typo"])
    assert names(source) == ["good"]
    assert "Skipped" in notices[0]
    assert "--exclude typo" in notices[1]
    left_out = source.account(Tally(tokens=1))["left_out"]
    assert sorted(os.path.basename(each["file"]) for each in left_out) == sorted([*bad, "link"])


@pytest.mark.parametrize(
    ("content", "seen"),
    [
        (
            "".join(f"2020-01-{i:02} 12:00:{i:02} INFO Started the worker\n" for i in range(60)),
            "dates",
        ),
        ("".join(f"d{i // 30}\tNN\td{i // 30}\n" for i in range(90)), "repeat.*d0-n"),
        ("".join(f"{i}\tNN\n" for i in range(90)), "numbers"),
        ("doc,text\n" + "a,farmers\na,sold\nb,horses\n" * 30, "one token long"),
    ],
    ids=["log", "ids", "numbers", "words"],
)
def test_what_is_not_language_is_refused_unless_overruled(tmp_path, content, seen):
    path = saved(tmp_path, content)
    with pytest.raises(LexsparkError, match=f"not look like language.*{seen}.*check_language"):
        names(source_of(path)[0])
    assert names(source_of(path, check_language=False)[0]) == ["corpus"]


def test_one_foreign_book_in_a_library_gets_a_notice(tmp_path):
    for number in range(60):
        saved(tmp_path, " ".join(TEXTS) * (5 + number), f"{number}.txt")
    saved(tmp_path, GERMAN * 5, "de.txt")
    source, notices = source_of(tmp_path)
    assert len(names(source)) == 61
    assert "de.txt" in notices[0]
    assert "de.txt" not in names(source_of(tmp_path, skip_bad_files=True)[0])


def test_duplicates_are_told(tmp_path):
    data = long_vertical().encode()
    copies = {"a": data, "b": data, "c.gz": gzip.compress(data), "d.zip": zipped({"e": data})}
    for name, content in {**copies, "f": data[:-50] + data[-50:].replace(b"egg", b"fig")}.items():
        saved(tmp_path, content, name)
    source, notices = source_of(tmp_path)
    (group,) = source.account(Tally(tokens=1))["duplicates"]
    assert [name.removeprefix(f"{tmp_path}/") for name in group] == ["a", "b", "c.gz", "d.zip!/e"]
    assert "same content" in notices[0]
    assert 0.5 < source_of(tmp_path / "a")[0].estimated_tokens / (900 * 21) < 1.5


@pytest.mark.parametrize(
    ("glob", "kept"),
    [
        ("*.md", "a.txt b.txt"),
        ("old", "a.txt"),
        ("./old/*.{txt,x}", "a.txt c.md"),
        ("*corpus*", "a.txt b.txt c.md"),
        ("corpus/**/b.txt", "a.txt c.md"),
    ],
)
def test_exclusion(tmp_path, glob, kept):
    (tmp_path / "corpus" / "old").mkdir(parents=True)
    for name in ("a.txt", "old/b.txt", "old/c.md"):
        saved(tmp_path / "corpus", VERTICAL, name)
    assert names(source_of(tmp_path / "corpus", exclude=glob)[0]) == kept.split()


def test_only_an_absent_corpus_is_passed_over(tmp_path):
    for location in ("gone", "*.gz"):
        source, notices = source_of(tmp_path / location, recorded="old")
        assert source.digest == "old"
        assert "no longer there" in notices[0]
    (tmp_path / "empty").mkdir()
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    for locations in (["empty"], ["loop"], ["gone", saved(tmp_path, VERTICAL)]):
        with pytest.raises(LexsparkError):
            _ = source_of(*(tmp_path / each for each in locations), recorded="old")[0].digest


def test_a_run_never_reads_its_own_output(tmp_path):
    out = tmp_path / "data" / "run"
    out.mkdir(parents=True)
    saved(out.parent, VERTICAL)
    saved(out, "Words of a report.", "report")
    (tmp_path / "link").symlink_to(out.parent)
    (out.parent / "shortcut").symlink_to(out / "report")
    for location in ("link", "d*", "data/**/*"):
        assert names(source_of(tmp_path / location, own_output=str(out))[0]) == ["corpus"]


def test_a_name_that_is_not_utf8(tmp_path):
    saved(tmp_path, VERTICAL, os.fsdecode(b"caf\xe9.vert"))
    assert read(tmp_path / "*.vert") == RIGHT
    saved(tmp_path, "%PDF-1.7", os.fsdecode(b"th\xe9.pdf"))
    with pytest.raises(LexsparkError, match=r"th\\xe9\.pdf is a PDF"):
        names(source_of(tmp_path)[0])
    assert len(names(source_of(tmp_path, exclude=r"th\xe9.pdf")[0])) == 1


@pytest.mark.parametrize("sentence", ["", "dogs\tNNS\tdog\n" * 9000], ids=["usual", "giant"])
def test_the_grid_tiles_a_file_and_cuts_before_documents(tmp_path, sentence):
    content = f"{long_vertical(200)}<text>\n{sentence}</text>\n{long_vertical(200)}"
    path = saved(tmp_path, content)
    file, reading = file_at(path), reading_of(path)
    cells = range(0, file.size, 1 << 14)
    whole = list(grid_blocks(file, reading, cells))
    assert b"".join(placed.block for placed in whole) == content.encode()
    assert sum(not placed.block.startswith(b"<text") for placed in whole) <= bool(sentence)
    shares = [cells[i : i + 1] for i in range(len(cells))]
    assert [placed for share in shares for placed in grid_blocks(file, reading, share)] == whole


def test_pickled_sentences_are_small_and_whole(tmp_path):
    path = saved(tmp_path, long_vertical())
    sentences = Parser().parse(path.read_bytes(), reading_of(path))
    again = pickle.loads(data := pickle.dumps(sentences))
    assert len(data) < 2 * len(sentences.ids)
    assert (again.to_lists(), again.ids.dtype) == (RIGHT * 900, sentences.ids.dtype)


def test_a_block_with_more_keys_than_two_bytes_number_stays_small():
    keys = [f"{number}-x" for number in range(66_000)]
    sentences = Sentences.from_lists([keys, keys[:1000] * 2000])
    again = pickle.loads(data := pickle.dumps(sentences))
    assert len(data) < 2.6 * len(sentences.ids)
    np.testing.assert_array_equal(again.ids, sentences.ids, strict=True)
    np.testing.assert_array_equal(again.lengths, sentences.lengths, strict=True)


def test_blocks_do_not_depend_on_the_tasks(spark, tmp_path, monkeypatch):
    saved(tmp_path, long_vertical(200), "a")
    saved(tmp_path, gzip.compress(long_vertical(400, 1).encode()), "b")
    saved(tmp_path, zipped({f"{i}": long_vertical(3, i) for i in range(40)}), "c")
    saved(tmp_path, "\n".join(TEXTS * 400), "d")
    one = harvest(source_of(tmp_path, spark=spark, partitions=1)[0])[0]
    monkeypatch.setattr(module, "_MANY_LOCAL_FILES", 2)
    many = harvest(source_of(tmp_path, spark=spark, partitions=3)[0])[0]
    assert [block.to_lists() for block in one] == [block.to_lists() for block in many]
    assert [keys for block in one for keys in block.to_lists()] == RIGHT * 1120


def test_a_fault_that_shows_late_leaves_nothing_counted(spark, tmp_path):
    zebras = long_vertical().replace("horse", "zebra").encode()
    packed = gzip.compress(zebras)
    saved(tmp_path, VERTICAL, "good")
    saved(tmp_path, zebras + "\n".join(TEXTS * 300).encode(), "mixed")
    saved(tmp_path, tarred({"good": VERTICAL, "bad.gz": packed[:-8] + bytes(8)}), "some.tar")
    with pytest.raises(Exception, match=r"bad\.gz is a damaged gzip.*--exclude bad\.gz"):
        harvest(source_of(tmp_path, spark=spark)[0])
    source, notices = source_of(tmp_path, spark=spark, skip_bad_files=True)
    blocks, account = harvest(source)
    assert [keys for block in blocks for keys in block.to_lists()] == RIGHT * 2
    assert (account["tokens"], account["skipped"]) == (42, [])
    assert [os.path.basename(each["file"]) for each in account["left_out"]] == ["mixed", "bad.gz"]
    assert any("mixed" in notice for notice in notices)


def test_files_that_only_hadoop_opens(spark, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_OPENED_BY_PYTHON", ())
    saved(tmp_path, long_vertical(300), "long")
    saved(tmp_path, zipped({"a": VERTICAL, "b.pdf": "%PDF-1.7"}), "short.zip")
    saved(tmp_path, "%PDF-1.7", "c.pdf")
    chosen = {"skip_bad_files": True, "exclude": "c.*"}
    source, _ = source_of(tmp_path.as_uri(), spark=spark, partitions=2, **chosen)
    blocks, account = harvest(source)
    assert [keys for block in blocks for keys in block.to_lists()] == RIGHT * 301
    assert [os.path.basename(each["file"]) for each in account["left_out"]] == ["c.pdf", "b.pdf"]
    assert source_of(f"{tmp_path.as_uri()}/gone", spark=spark, recorded="old")[0].digest == "old"


@pytest.mark.parametrize("way", ["by executors", "by hadoop"])
def test_families_hold_wherever_the_files_are_looked_at(spark, tmp_path, monkeypatch, way):
    monkeypatch.setattr(module, "_MANY_LOCAL_FILES", 2)
    if way == "by hadoop":
        monkeypatch.setattr(module, "_OPENED_BY_PYTHON", ())
    for number in range(6):
        saved(tmp_path, " ".join(TEXTS), f"{number}.txt")
    saved(tmp_path, f"1\t{TEXTS[0]}\n2\t{TEXTS[1]}\n", "numbered.txt")
    saved(tmp_path, "file,title\n1.txt,On the Sale of Horses\n2.txt,A Day in Town\n", "titles.csv")
    source, notices = source_of(tmp_path.as_uri(), spark=spark)
    sentences = [keys for block in harvest(source)[0] for keys in block.to_lists()]
    assert sentences == [*RIGHT * 6, ["1-x", *RIGHT[0]], ["2-x", *RIGHT[1]]]
    assert any("titles.csv" in each and "corpus.metadata" in each for each in notices)


def test_a_folder_of_a_delta_table_that_only_hadoop_opens(spark, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_OPENED_BY_PYTHON", ())
    for folder in ("_delta_log", "q7"):
        (tmp_path / folder).mkdir()
    saved(tmp_path / "q7", parquet(text=TEXTS), "a.parquet")
    with pytest.raises(LexsparkError, match="log of a Delta table"):
        names(source_of((tmp_path / "q7").as_uri(), spark=spark)[0])


def test_a_task_that_cannot_read_is_tried_again_and_skips_nothing(spark, tmp_path):
    away = saved(tmp_path, VERTICAL, "a")
    saved(tmp_path, VERTICAL.replace("horse", "zebra"), "b")
    source, _ = source_of(tmp_path, spark=spark, skip_bad_files=True)
    assert names(source) == ["a", "b"]
    away.unlink()
    with pytest.raises(LexsparkError, match=r"^Cannot read .*/a: .*run again"), explained():
        harvest(source)

    def attempt(_):
        if not TaskContext.get().attemptNumber():
            raise TimeoutError
        return "second"

    assert spark.sparkContext.parallelize([0], 1).map(attempt).collect() == ["second"]
