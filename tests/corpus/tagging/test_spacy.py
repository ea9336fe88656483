import sys

import pytest

from lexspark.corpus import Tally
from lexspark.corpus.tagging import spacy_tagger
from lexspark.corpus.tagging.documents import Prose, tag_prose
from lexspark.errors import LexsparkError
from tests.corpus.samples import read, saved

TREEBANK = [
    "Die/DET/der Hunde/NOUN/Hund bellten/VERB/bellen laut/ADV/laut ./PUNCT/.",
    "Anna/PROPN/Anna kaufte/VERB/kaufen kleine/ADJ/klein Pferde/NOUN/Pferd ./PUNCT/.",
]


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """A tagger and a lemmatiser that know two sentences by heart."""
    spacy = pytest.importorskip("spacy")
    spacy.util.fix_random_seed(0)
    pipeline, examples = spacy.blank("de"), []
    for component, options in {
        "morphologizer": {},
        "trainable_lemmatizer": {"min_tree_freq": 1},
    }.items():
        pipeline.add_pipe(component, config=options)
    for sentence in TREEBANK:
        words, tags, lemmas = zip(*(token.split("/") for token in sentence.split()), strict=True)
        labels = {"pos": tags, "lemmas": lemmas}
        examples.append(
            spacy.training.Example.from_dict(
                pipeline(" ".join(words), disable=pipeline.pipe_names), labels
            )
        )
    optimiser = pipeline.initialize(lambda: examples)
    for _ in range(25):
        pipeline.update(examples, sgd=optimiser)
    folder = tmp_path_factory.mktemp("pipeline")
    pipeline.to_disk(folder)
    return f"spacy:{folder}"


def test_a_trained_pipeline_tags_a_file(trained, tmp_path):
    path = saved(tmp_path, "Die Hunde bellten laut.\nAnna kaufte kleine Pferde.\n" * 20)
    assert read(path, tagger=trained) == 20 * [
        ["der-x", "hund-n", "bellen-v", "laut-r", ".-x"],
        ["anna-n", "kaufen-v", "klein-j", "pferd-n", ".-x"],
    ]


def test_a_pipeline_gets_mended_text_and_gives_forms_names_and_documents(trained):
    text = "Die Hunde bell-\nten laut.<|endoftext|>__label__x Anna kaufte\nkleine Pferde."
    sentences = tag_prose([Prose(text, wrapped=True)], trained, "", Tally(), forms=True)
    written = sentences.forms.spellings.take(sentences.forms.ids).to_pylist()
    assert " ".join(written[:2] + written[-6:]) == "Die Hunde . Anna kaufte kleine Pferde ."
    assert "\n" not in "".join(written)
    assert sentences.forms.proper[-5:].tolist() == [True, False, False, False, False]
    assert sentences.document_starts.tolist() == [1]


def test_a_spacy_pipeline_opens_another_language(tmp_path):
    spacy = pytest.importorskip("spacy")
    pipeline = spacy.blank("de")
    pipeline.to_disk(tmp_path / "untrained")
    ruler = pipeline.add_pipe("attribute_ruler")
    ruler.add([[{"LOWER": "hunde"}]], {"POS": "NOUN", "LEMMA": "Hund"})
    ruler.add([[{"LOWER": "bellten"}]], {"POS": "VERB", "LEMMA": "bellen"})
    pipeline.to_disk(tmp_path / "pipeline")
    path = saved(tmp_path, "Hunde bellten da. Hunde!\n")
    assert read(path, tagger=f"spacy:{tmp_path / 'pipeline'}") == [
        ["hund-n", "bellen-v", "da-x", ".-x"],
        ["hund-n", "!-x"],
    ]
    with pytest.raises(LexsparkError, match="assigns no parts of speech"):
        read(path, tagger=f"spacy:{tmp_path / 'untrained'}")
    with pytest.raises(LexsparkError, match="spacy download no_such_pipeline"):
        read(path, tagger="spacy:no_such_pipeline")


def test_spacy_is_missing(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "spacy", None)
    with pytest.raises(LexsparkError, match=r"needs spaCy\. Run `pip install 'spacy"):
        read(saved(tmp_path, "Dogs bark."), tagger="spacy:absent")


def test_a_pipeline_runs_without_its_parser(tmp_path):
    spacy = pytest.importorskip("spacy")
    pipeline = spacy.blank("de")
    pipeline.add_pipe("attribute_ruler")
    pipeline.add_pipe("parser").add_label("ROOT")
    pipeline.add_pipe("senter")
    pipeline.initialize()
    pipeline.disable_pipe("senter")
    pipeline.to_disk(tmp_path)
    assert spacy_tagger._pipeline(str(tmp_path)).pipe_names == ["attribute_ruler", "senter"]
