import json
import pickle

import pytest

import lexspark
from lexspark.errors import LexsparkError
from lexspark.evaluation.languages import sets_for
from lexspark.evaluation.similarity_files import read_similarity_file
from lexspark.words.languages.function_words import stop_words
from tests.corpus.samples import saved
from tests.languages.texts import PARAGRAPHS, TOPICS, spanish
from tests.running import build

SIZES = {"anchored.dimensions": 12, "evaluation.interpretability": False}


@pytest.fixture(scope="module")
def novels(tmp_path_factory):
    rows = ({"text": text, "year": 1900 + n % 6} for n, text in enumerate(spanish(60)))
    lines = "".join(json.dumps(row) + "\n" for row in rows)
    return saved(tmp_path_factory.mktemp("novelas"), lines, "novelas.jsonl")


@pytest.fixture(scope="module")
def built(spark, novels, tmp_path_factory):
    out = tmp_path_factory.mktemp("runs") / "es"
    return out, build(novels, out, "write_report", ["anchored", "A", "FR"], changes=SIZES)


def test_a_run_says_its_language_and_gives_no_english_scores(built):
    run, told = built
    assert told.notices[0].startswith("The corpus is in Spanish (es).")
    assert json.loads((run / "results.json").read_text()) == []
    page = (run / "report.html").read_text()
    assert all(part in page for part in ("read as Spanish", "one vocabulary", "--benchmarks"))
    assert "SimLex" not in "".join(told.notices)


def test_queries_are_lemmatised_and_grammar_names_nothing(built):
    space = lexspark.load(built[0])
    assert (space.language, space.resolve("casas"), space.resolve("iban")) == (
        "es",
        "casa-w",
        "ir-w",
    )
    topic = {f"{word}-w" for word in " ".join(TOPICS[1]).split()}
    assert {word for word, _ in space.neighbours("perros", 5)} <= topic
    assert "también" in space
    assert not {name[:-2] for name in space.dimensions} & stop_words("es")
    assert lexspark.load(built[0], "A").resolve("casas") == "casa-w"
    with pytest.raises(LexsparkError, match="no parts of speech"):
        space.neighbours("casa", pos="n")


def test_the_transformer_lemmatises_as_the_run_did(built):
    vectorizer = lexspark.SpaceVectorizer(built[0]).fit(["Los perros ladraban."])
    prose, keys = pickle.loads(pickle.dumps(vectorizer)).transform(
        ["¿Ladraban los perros?", ["perro-w", "ladrar-v"]]
    )
    assert prose.any()
    assert prose == pytest.approx(keys)


def test_own_sets_are_scored_by_their_lemmas_and_english_ones_are_not(built, tmp_path):
    alike = ["perros\tgatos\t9", "casas\tpuerta\t\t8", "pagina\tlibros\t9"]
    unlike = ["perros\tbarcos\t1", "casa\tespadas\t\t2", "libro\tquesos\t1"]
    saved(tmp_path, "\n".join(alike + unlike), "mine.txt")
    english = saved(tmp_path, "dog cat 9\nhouse door 8\nbook ship 1\n", "theirs.txt")
    told = build(None, built[0], "write_report", benchmarks=tmp_path)
    rows = json.loads((built[0] / "results.json").read_text())
    assert {(row["benchmark"], row["pairs_covered"]) for row in rows} == {("mine", 6)}
    assert next(row["spearman"] for row in rows if row["space"] == "anchored") > 0.7
    assert "Not scored, as they are English: theirs." in told.notices
    assert sets_for([read_similarity_file(english)], "es")[0] == []


def test_a_comparison_finds_a_form_by_its_lemma(built, novels):
    result = lexspark.compare(built[0], novels, by="year", words=["casas", "sus perros"])
    assert {change.word for change in result} == {"casa-w", "sus perros"}
    assert result["casas"].word == "casa-w"
    assert result["sus perros"].first_count > 0


def test_another_language_is_refused_with_the_reason(built, toy_run, novels, tmp_path):
    french = saved(tmp_path, PARAGRAPHS["fr"], "a.txt")
    with pytest.raises(LexsparkError, match=r"in French \(fr\), but the run .* Spanish \(es\)"):
        lexspark.compare(built[0], french, french)
    with pytest.raises(LexsparkError, match=r"in Spanish \(es\), but the run .* English \(en\)"):
        lexspark.compare(toy_run, novels, by="year")


def test_the_explorer_finds_an_inflected_form(built, browser, tmp_path):
    page = browser.new_page()
    page.goto(f"{lexspark.load(built[0]).explore(tmp_path / 'page.html').as_uri()}#word=ladraban")
    page.wait_for_selector("main")
    assert page.input_value("#first") == "ladrar-w"
    assert page.locator("#word .key").first.inner_text().strip() == "ladrar"
    page.close()
