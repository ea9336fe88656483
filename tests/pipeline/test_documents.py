"""Fields, units and copies in a corpus that Spark has parsed, from files and from data."""

import json
import random
from collections import Counter

import pandas as pd
import pytest
from chispa import assert_df_equality
from pyspark.sql import functions as F

import lexspark
from lexspark.corpus import Sentences
from lexspark.errors import LexsparkError
from lexspark.pipeline.execution import execute
from lexspark.pipeline.given import as_corpus, is_data
from lexspark.pipeline.request import make_request
from lexspark.pipeline.source import CorpusSource
from lexspark.pipeline.stages import matrix
from lexspark.settings.loading import build_settings
from lexspark.spark import copies
from lexspark.spark.reading import tally_of
from tests import toy
from tests.corpus.samples import saved
from tests.running import Recorder, build

NOUNS = "horse river letter garden bridge school storm council farmer village London".split()  # noqa: SIM905


def sentence(seed):
    a, b, c, d, e = random.Random(seed).sample(NOUNS, 5)
    return f"The {a} of the {b} and the {c} was near the {d} with a {e}."


ROWS = [{"doc_id": f"d{n % 40}", "year": 1900 + n % 40, "text": sentence(n)} for n in range(400)]


def opened(spark, corpus, fields=(), **chosen):
    settings, told = build_settings({f"corpus.{k}": v for k, v in chosen.items()}), []
    source = CorpusSource(
        as_corpus(corpus),
        settings,
        lambda: spark.sparkContext,
        fields=fields,
        units=True,
        notice=told.append,
    )
    return source, told


def sentences_of(source, field=None):
    """Each sentence's keys, its unit, and its value of the field."""
    found = []
    for block in source.parsed.filter(lambda each: isinstance(each, Sentences)).collect():
        for keys, row in zip(block.to_lists(), block.document_rows(), strict=True):
            value = block.documents.values[field][row] if field else None
            found.append((" ".join(keys), int(block.documents.units[row]), value))
    return found


def lines(rows):
    return "\n".join(map(json.dumps, rows))


@pytest.mark.parametrize("parts_per_task", [copies.PARTS_PER_TASK, 250])
def test_scattered_rows_of_a_document_and_its_copy_are_one_unit(
    spark, tmp_path, monkeypatch, parts_per_task
):
    monkeypatch.setattr(copies, "PARTS_PER_TASK", parts_per_task)
    saved(tmp_path, lines(ROWS[:300]), "a.jsonl")
    saved(tmp_path, lines(ROWS[300:]), "b.jsonl")
    reprint = " ".join(row["text"] for row in ROWS[7::40][1:])
    saved(tmp_path, lines([{"doc_id": "new", "year": 1907, "text": reprint}]), "c.jsonl")
    source, told = opened(spark, tmp_path, ["YEAR"])
    assert source.units[:3] == (41, 40, 1)
    assert len({(unit, year) for _, unit, year in sentences_of(source, "YEAR")}) == 40
    assert source.field("YEAR").kind == "number"
    assert "'doc_id'" in told[0]


def test_copies_are_told_of_and_can_be_dropped(spark, tmp_path):
    texts = [f"{sentence(n)} {sentence(-n - 1000)}" for n in range(30)]
    retweets = [
        f"RT @someone: {text} https://t.example/{n}" for n, text in enumerate(texts[:10] * 3)
    ]
    source, told = opened(spark, texts + retweets)
    assert source.copies(tally_of(source.kept, lambda *_: None).tokens)["copies"] == 30
    assert "30 of 60 documents" in told[0]
    assert source.shared_with(opened(spark, texts[25:])[0]) == 5
    dropped, clean = opened(spark, texts + retweets, copies="drop")[0], opened(spark, texts)[0]
    assert sentences_of(dropped) == sentences_of(clean)
    blocks = [
        next(filter(lambda r: isinstance(r, Sentences), s.parsed.collect()))
        for s in (dropped, clean)
    ]
    assert blocks[0].proper.sum() == blocks[1].proper.sum() > 0
    assert tally_of(dropped.kept, lambda *_: None).tokens == len(blocks[1].ids)


def test_what_the_first_documents_do_not_show_is_learnt_from_all(spark, tmp_path):
    padding = "x" * 50_000
    rows = [{"day": f"{1 + n % 12}/1/2020", "x": padding, "text": sentence(n)} for n in range(100)]
    path = saved(tmp_path, lines([*rows, {"day": "25/2/2020", "late": 1, "text": sentence(-1)}]))
    assert len(sentences_of(opened(spark, path, where="day>=2020-02 and late=1")[0])) == 1
    with pytest.raises(LexsparkError, match=r"no field 'lat' .*'day'"):
        _ = opened(spark, path, where="lat=1")[0].parsed


def test_frames_and_strings_give_the_sentences_and_fields_of_the_file(spark, tmp_path, monkeypatch):
    frame = spark.createDataFrame(pd.DataFrame(ROWS)).withColumn("picture", F.lit(b"\xff"))
    expected = sentences_of(opened(spark, saved(tmp_path, lines(ROWS)), ["year"])[0], "year")
    with monkeypatch.context() as patch:
        for name in ("collect", "toPandas", "toLocalIterator"):
            patch.delattr(type(frame), name)
            patch.setattr(type(frame), name, None, raising=False)
        found = sentences_of(opened(spark, frame.repartition(3), ["year"])[0], "year")
    tables = (
        spark.createDataFrame([(keys, year) for keys, _, year in each], "keys string, year string")
        for each in (found, expected)
    )
    assert_df_equality(*tables, ignore_row_order=True)
    assert Counter(Counter(unit for _, unit, _ in found).values()) == {10: 40}
    table = pd.DataFrame(ROWS).set_index("doc_id")
    assert sentences_of(opened(spark, table, ["year"])[0], "year") == expected
    strings = sentences_of(opened(spark, (row["text"] for row in ROWS))[0])
    assert [keys for keys, _, _ in strings] == [keys for keys, _, _ in expected]


def test_a_digest_follows_the_content_of_a_frame_and_not_its_partitions(spark):
    frame = spark.createDataFrame([(1, "a b"), (2, "c d")], "n int, text string")
    swapped = frame.withColumn("n", 3 - F.col("n"))
    same, other = as_corpus(frame.repartition(2)).digest, as_corpus(swapped).digest
    assert as_corpus(frame).digest == same != other


def test_a_resumed_run_knows_its_data_from_other_data(spark, tmp_path):
    texts, out = [row["text"] for row in ROWS], tmp_path / "run"

    def ran(corpus):
        request = make_request(as_corpus(corpus), str(out), toy.SETTINGS, ["baseline"])
        execute(request, told := Recorder(), "build_matrix")
        return told.ran

    assert "vocabulary" in ran(texts)
    assert ran(pd.Series(texts)) == build(None, out, "build_matrix").ran == []
    assert "vocabulary" in ran([*texts[1:], sentence(-1)])
    with pytest.raises(LexsparkError, match=r"given from Python.*Give it again"):
        lexspark.run(None, out, settings={"counting.decay": 0.3})


def test_a_run_of_an_older_tagger_is_counted_again_only_when_it_is_extended(
    spark, tmp_path, monkeypatch
):
    corpus, out = saved(tmp_path, lines(ROWS)), tmp_path / "run"
    with monkeypatch.context() as patch:
        patch.setattr(matrix, "READ_BY", {"tagger": 0})
        build(corpus, out, "build_matrix", ["anchored"])
    assert build(None, out, "build_matrix").ran == []
    told = build(None, out, "count_contexts")
    assert {"vocabulary", "contexts"} <= set(told.ran)
    assert any("older version of the tagger" in notice for notice in told.notices)


def test_lists_of_paths_stay_paths(tmp_path):
    path = saved(tmp_path, "text", "a file with many spaces in its name")
    for paths in (
        [str(path)],
        ["gone.txt"],
        ["my old corpus"],
        ["s3://b/k", "x/*"],
        tmp_path.iterdir(),
    ):
        assert not is_data(as_corpus(paths))
    for texts in (["It rained."], ["see the page at x.org now", None], iter(["a", "b"])):
        assert is_data(as_corpus(texts))
    with pytest.raises(LexsparkError, match="type int"):
        as_corpus(["It rained.", 3])
