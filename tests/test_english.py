"""The ready space, and the script that builds it."""

import importlib.util
import json
import shutil
import sys
import zipfile

import numpy as np
import pytest
from typer.testing import CliRunner

import lexspark
from lexspark import LexsparkError
from lexspark.cli import app
from lexspark.runs.folder import RunFolder
from lexspark.settings.schema import Settings
from lexspark.space.ready import open_run
from lexspark.usage.model import load_model
from tests import toy
from tests.running import ROOT, command

MEN = "MEN_dataset_lemma_form_full"


@pytest.fixture(scope="module")
def english():
    return lexspark.load("english")


@pytest.fixture(scope="module")
def script():
    spec = importlib.util.spec_from_file_location("building", ROOT / "scripts/build_english.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def lemmas(found):
    return [word[:-2] for word, _ in found]


def test_it_is_small_and_whole(english):
    folder = open_run("english")
    for stage in folder.stages():
        folder.open(stage).verify()
    assert sum(path.stat().st_size for path in (ROOT / "lexspark/english").rglob("*.*")) < 20e6
    assert english.matrix.getnnz(axis=1).max() == 50
    np.testing.assert_allclose(english.matrix.power(2).sum(axis=1), 1, atol=1e-5)


@pytest.mark.parametrize(
    ("word", "near"),
    [
        ("dogs", "cat"),
        ("happy", "glad"),
        ("coffee", "tea"),
        ("smartphone", "laptop"),
        ("phaeton", "barouche"),
        ("basenji", "sighthound"),
    ],
)
def test_it_knows_common_modern_old_and_rare_words(english, word, near):
    found = lemmas(english.neighbours(word))
    assert near in found
    assert len({english.resolve(word)[:-2], *found}) == 11


def test_no_slur_names_or_glosses_a_dimension(english, script):
    shown = [*english.dimensions, *(word for words in english.glosses.values() for word in words)]
    assert not {word[:-2] for word in shown} & set(script.UNFIT_NAMES)


def test_its_scores(development_data):
    sets = [development_data / "benchmarks" / n for n in ("SimLex-999.txt", MEN)]
    printed = CliRunner().invoke(app, ["evaluate", "english", *map(str, sets), "--json"]).stdout
    scores = {row["benchmark"]: row["spearman"] for row in json.loads(printed)}
    assert scores["MEN"] > 0.80
    assert scores["SimLex-999"] > 0.43


def test_it_makes_features_and_describes_a_word_in_a_corpus(spark, tmp_path):
    vectorizer = lexspark.SpaceVectorizer("english")
    a, b, c = vectorizer.fit_transform(["Dogs bark.", "A puppy howled.", "Taxes rose."])
    assert a @ b > 5 * (a @ c)
    (tmp_path / "sea.txt").write_text("The sailors steered the blorg into the harbour.\n\n" * 40)
    found = lexspark.describe("english", "blorg", tmp_path / "sea.txt", top=5).dimensions
    assert {"ship", "boat", "sail", "sailor", "port"} & set(lemmas(found))


def test_what_it_lacks_is_named():
    with pytest.raises(LexsparkError, match="comes only as anchored"):
        lexspark.load("english", "SA")
    with pytest.raises(LexsparkError, match="without its counts"):
        lexspark.load_counts("english")
    with pytest.raises(LexsparkError, match="without its sentences"):
        lexspark.examples("english", "dog")


def test_it_goes_by_its_own_name(english):
    assert (english.name, english.title) == ("anchored", "english")
    assert "of dog-n in english" in CliRunner().invoke(app, ["describe", "english", "dog"]).stdout
    with pytest.raises(LexsparkError, match="not a word of the space english"):
        english.resolve("govermment")
    with pytest.raises(LexsparkError, match="The ready space is english"):
        lexspark.load("English")


def test_no_initial_glosses_a_dimension(english):
    assert english.glosses["reign-n"] == ["predecessor-n", "accession-n"]


def test_a_folder_of_that_name_comes_first(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "english").mkdir()
    with pytest.raises(LexsparkError, match="hides the ready space"):
        lexspark.load("english")
    shutil.copytree(run, "english", dirs_exist_ok=True)
    assert lexspark.load("english").name == "toy"


def test_it_answers_from_a_zipped_package_without_java_or_heavy_libraries(tmp_path):
    with zipfile.ZipFile(tmp_path / "lexspark.zip", "w") as zipped:
        for path in (ROOT / "lexspark").rglob("*.*"):
            if "__pycache__" not in path.parts:
                zipped.write(path, path.relative_to(ROOT))
    code = (
        f"import sys; sys.path.insert(0, {str(tmp_path / 'lexspark.zip')!r}); import lexspark.cli;"
        "lexspark.cli.main(); assert '.zip' in lexspark.__file__;"
        "assert not {'pyspark', 'pyarrow', 'numba', 'pydantic'} & set(sys.modules)"
    )
    asked = ("-c", code, "explain", "english", "king", "queen")
    result = command(*asked, program=[sys.executable], env={"JAVA_HOME": "/absent"}, cwd=tmp_path)
    assert (result.returncode, "royal" in result.stdout) == (0, True), result.stderr


def test_the_script_builds_a_space_and_its_model_from_two_sources(spark, script, tmp_path, capsys):
    sizes = {"small": 300, "large": 1200}
    corpora = {n: [str(toy.write_corpus(tmp_path / f"{n}.vert", s, s))] for n, s in sizes.items()}
    work, out = RunFolder(tmp_path / "work"), RunFolder(tmp_path / "out")
    settings = Settings().changed({"anchored.dimensions": 20})
    script.build(corpora, work, out, settings)
    space, sources = lexspark.load(out.root), out.manifest()["sources"]
    assert sources["small"]["weight"] == sources["large"]["tokens"] / sources["small"]["tokens"]
    assert {word[:-3] for word, _ in space.neighbours("seaa")} == {"sea"}
    model = load_model(out, space)
    of_a_farm = model.described.vectors[[key.startswith("farm") for key in model.keys]].mean(axis=0)
    assert space.dimensions[model.weights(of_a_farm[None]).argmax()].startswith("farm")
    capsys.readouterr()
    script.build(corpora, work, out, settings)
    assert "Making" not in capsys.readouterr().out
    assert (lexspark.load(out.root).matrix != space.matrix).nnz == 0
