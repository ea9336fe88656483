import csv
import json
import runpy
import shutil
import sys

import pandas
import pytest
from typer.testing import CliRunner

from lexspark import LexsparkError
from lexspark.cli import app
from lexspark.pipeline.usage.asking import describe, examples
from lexspark.pipeline.usage.comparing import compare
from tests import toy
from tests.running import ROOT

NEW = "newword-n"


def write(path, seed, instead_of):
    """Documents of ten sentences, in which a word that the run lacks stands for another."""
    sentences = [[NEW if k == instead_of else k for k in s] for s in toy.sentences(600, seed)]
    texts = (toy.vertical(sentences[first : first + 10]) for first in range(0, 600, 10))
    path.write_text("".join(texts).replace('id="toy"', f'year="{1800 + 100 * seed}"'))
    return path


@pytest.fixture(scope="module")
def corpora(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sides")
    return write(folder / "old.vert", 1, "farmb-n"), write(folder / "new.vert", 2, "skyb-n")


@pytest.fixture(scope="module")
def written(toy_run, corpora, tmp_path_factory):
    """The folder that the job writes. It must return, and not exit."""
    out, script = tmp_path_factory.mktemp("out") / "changes", ROOT / "jobs/compare_corpora.py"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", list(map(str, [script, toy_run, *corpora, "--out", out])))
        runpy.run_path(str(script), run_name="__main__")
    return out


def test_the_job_finds_the_change_with_its_sentences(written, corpora):
    names = sorted(path.name for path in written.iterdir())
    assert names == ["changes.csv", "changes.json", "comparison.html"]
    first, *others = rows = json.loads((written / "changes.json").read_text())
    assert first["word"] == NEW
    assert first["q"] < 0.001 < min(row["q"] for row in others)
    assert [row["change"] for row in rows] == sorted((row["change"] for row in rows), reverse=True)
    assert first["first_count"] == corpora[0].read_text().count("newword\tNN")
    for moved, side, topic, file in zip(
        ("fell", "rose"), ("first", "second"), ("farm", "sky"), corpora, strict=True
    ):
        assert first[moved][0]["dimension"].startswith(topic)
        example = first[f"{side}_examples"][0]
        assert example["file"] == str(file)
        assert example["sentence"][slice(*example["use"])] == "newword"
        assert example["sentence"][slice(*example["cues"][0])].startswith(topic)
    with (written / "changes.csv").open() as file:
        table = [(row["word"], float(row["p"])) for row in csv.DictReader(file)]
    assert table == [(row["word"], row["p"]) for row in rows]


def test_filters_and_named_words_give_the_same_figures(toy_run, corpora, written, tmp_path):
    both = tmp_path / "both.vert"
    both.write_text("".join(path.read_text() for path in corpora))
    comparison = compare(
        toy_run,
        both,
        both,
        words="Newword, the seaa, unheard",
        first_where="year<2000",
        second_where="year=2000",
        settings={"partitions": 3},
    )
    row = json.loads((written / "changes.json").read_text())[0]
    assert (comparison["newword"].change, comparison["newword"].p) == (row["change"], row["p"])
    assert comparison["the seaa"].p > 0.001
    assert comparison["unheard"].p is None
    assert (comparison.first.units, comparison.first.run) == (60, 0)


def test_mistakes_are_refused_and_nothing_is_written(toy_run, corpora, tmp_path):
    first, second = corpora
    (tmp_path / "empty.txt").touch()
    for sides, options, said in [
        ((first, first), {}, "are the same corpus"),
        ((first, shutil.copy(first, tmp_path)), {}, "hold the same sentences"),
        ((first, tmp_path / "empty.txt"), {}, "empty.txt"),
        ((first, tmp_path), {}, "inside the corpus"),
        ((first, second), {"words": ","}, "--words is empty"),
        ((first, second), {"min_count": 2}, "10 or more"),
    ]:
        with pytest.raises(LexsparkError, match=said):
            compare(toy_run, *sides, tmp_path / "out", **options)
    with pytest.raises(LexsparkError, match="is a file"):
        compare(toy_run, first, second, first)
    assert not (tmp_path / "out").exists()


def test_a_copy_of_the_released_job_script_runs(toy_run, corpora, written, tmp_path, monkeypatch):
    monkeypatch.setattr(
        sys, "argv", list(map(str, ["mine.py", toy_run, *corpora, "--out", tmp_path]))
    )
    runpy.run_path(str(ROOT / "tests/released/compare_corpora.py"), run_name="__main__")
    assert (tmp_path / "changes.json").read_text() == (written / "changes.json").read_text()


def speeches():
    """Ten sentences a day, by twelve speakers in turn. The new word turns on 10 February."""
    rows = []
    for day, date in enumerate(pandas.date_range("2020-01-01", periods=80)):
        old = "farmb-n" if day < 40 else "skyb-n"
        for sentence in toy.sentences(10, 100 + day):
            text = " ".join((NEW if key == old else key)[:-2] for key in sentence)
            rows.append(
                {"text": f"{text}.", "doc_id": day, "date": date, "speaker": f"s{day % 12}"}
            )
    return pandas.DataFrame(rows)


def test_a_data_frame_over_time_whose_rows_are_parts_of_documents(toy_run, tmp_path):
    asked = {"by": "date", "cluster": "speaker", "periods": "2020-01-20,2020-02,2020-03"}
    found = compare(toy_run, speeches(), out=tmp_path, words="newword", **asked)
    assert [part.first for part in found.parts] == [
        "2020-01-01",
        "2020-01-20",
        "2020-02-01",
        "2020-03-01",
    ]
    assert (found.corpus.units, {part.clusters for part in found.parts}) == (12, {12})
    (row,) = json.loads((tmp_path / "changes.json").read_text())
    assert row["p"] < 0.01
    assert row["turn_low"] <= "2020-02-10" <= row["turn_high"] < "2020-02-15"
    assert max(found["newword"].first_values) < row["turn"] <= min(found["newword"].second_values)
    assert row["first_documents"] + row["second_documents"] <= 80


def test_copies_are_one_unit_and_shared_documents_get_a_note(toy_run):
    texts = speeches().groupby("doc_id").agg({"text": " ".join}).rename_axis("day").reset_index()
    repeated = pandas.concat([texts, *[texts.assign(text="RT @someone: " + texts.text)] * 3])
    sides = {"first_where": "day<45", "second_where": "day>=40", "words": "seaa"}
    found = compare(toy_run, repeated, repeated, **sides)
    assert (found.first.units, found.second.units) == (45, 40)
    assert any("135 copies" in note for note in found.notes)
    assert any("documents are on both sides" in note for note in found.notes)


@pytest.mark.parametrize(
    ("sides", "asked", "said"),
    [
        (1, {}, "Give a second one, or --by"),
        (2, {"by": "year"}, "cuts one corpus"),
        (2, {"periods": 4}, "Name it with --by"),
        (1, {"by": "year", "control": "Year"}, "both compared and controlled"),
        (1, {"by": "year", "second_where": "year>1"}, "no second side"),
        (1, {"by": ["year", "party"]}, "the name of one field"),
    ],
)
def test_a_question_that_cannot_be_is_refused_at_once(sides, asked, said):
    with pytest.raises(LexsparkError, match=said):
        compare("no run", *["no corpus", "nor this"][:sides], **asked)


def test_describe_a_word_that_the_run_lacks(toy_run, corpora):
    arguments = ["describe", toy_run, "newword", "--in", corpora[1], "--json"]
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert json.loads(result.stdout)["dimensions"][0]["dimension"].startswith("sky")


def test_a_run_without_an_embedding_describes_by_its_space(own_run, corpora):
    (own_run / "stages/embedding.json").unlink()
    usage = describe(own_run, "the newword", corpora[0], space="A", top=3)
    assert [name[:4] for name, _ in usage.dimensions] == ["farm"] * 3


def test_examples_of_a_counted_dimension_hold_its_word(toy_run, toy_inputs):
    found = examples(toy_run, "farma", dimension="skya", space="A")
    assert found.examples["skya-n"]
    for sentence, file, use, cues in found.examples["skya-n"]:
        assert (sentence[slice(*use)], sentence[slice(*cues[0])]) == ("farma", "skya")
        assert file == str(toy_inputs[0])


def test_examples_after_the_corpus_has_gone(own_run, corpora):
    manifest = json.loads((own_run / "manifest.json").read_text())
    (own_run / "manifest.json").write_text(json.dumps(manifest | {"corpus": [f"{own_run}.gone"]}))
    with pytest.raises(LexsparkError, match=r"has gone.*--in"):
        examples(own_run, "farma")
    arguments = ["examples", str(own_run), "newword", "--in", str(corpora[0]), "--top", "1"]
    said = CliRunner().invoke(app, arguments, catch_exceptions=False).stdout
    assert said.count("old.vert") == 3
    assert "\nfarm" in said
