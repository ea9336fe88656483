from dataclasses import replace

import pytest

from lexspark.corpus import Tally, lemmas_of, tag_text
from lexspark.corpus.tagging.documents import Prose, tag_prose
from lexspark.corpus.tagging.tagger import tag_each, tag_texts, tag_tokens
from lexspark.words.keys import key_of
from lexspark.words.tagsets import class_of
from tests.corpus.samples import PARAGRAPHS


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("The mice were sleeping.", "the-x mouse-n be-v sleep-v .-x"),
        ("Birds can't swim quickly", "bird-n can-x not-r swim-v quickly-r"),
        ("She has bigger blorgs in Paris", "she-x have-v big-j blorg-n in-x paris-n"),
        ("They want to book the book", "they-x want-v to-x book-v the-x book-n"),
        ("The dog barks.", "the-x dog-n bark-v .-x"),
        ("STAART", "staart-n"),
        ("He hath spoken and he giveth", "he-x have-v speak-v and-x he-x give-v"),
        ("Whilst thou knowest thy fate", "whilst-x thou-x know-v thy-x fate-n"),
        ("We are goin home", "we-x be-v go-v home-n"),
        ("It was unwonted and oracular", "it-x be-v unwonted-j and-x oracular-j"),
        ("His hunger was unappeased", "his-x hunger-n be-v unappeased-j"),
        ("The beech-tree is blue-green", "the-x beech-tree-n be-v blue-green-j"),
    ],
)
def test_keys(text, keys):
    assert tag_text(text) == [keys.split()]


def test_a_sentence_is_tagged_alike_in_any_company():
    texts = [*PARAGRAPHS, "They want to", "book", "Schools of thought differ."]
    assert tag_text("\n\n".join(texts)) == [keys for text in texts for keys in tag_text(text)]


def test_nothing_to_tag():
    assert tag_text("") == tag_text(" \n_") == []


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Mr. J. Li left the U.S. in May. Why?", "Mr. J. Li left the U.S. in May . | Why ?"),
        ('"Go!" she said. "No." He went.', '" Go ! " she said . | " No . " | He went .'),
        ("It's O'Neil's well-known 1,000.5", "It 's O'Neil 's well-known 1,000.5"),
        ("see www.example.org/a. then _stop_", "see www.example.org/a . | then stop"),
        ("I cannot, we won't", "I can not , we wo n't"),
    ],
)
def test_sentences_and_tokens(text, tokens):
    sentences = tag_texts([(text, False)], forms=True).sentences
    written = replace(sentences, keys=sentences.forms.spellings, ids=sentences.forms.ids)
    assert " | ".join(map(" ".join, written.to_lists())) == tokens


@pytest.mark.parametrize(
    "unit", ["a", ".", "a.", "a-", "a_", "1.", "'", "www.", "\u0301\u0323", ". "]
)
def test_floods_take_linear_time(unit):
    assert all(len(key) < 210 for keys in tag_text("a" + unit * 20_000) for key in keys)


@pytest.mark.parametrize(
    ("form", "key"),
    [
        ("mice", "mouse-n"),
        ("Dogs", "dog-n"),
        ("went", "go-v"),
        ("better", "good-j"),
        ("blorgs", "blorg-n"),
    ],
)
def test_lemmas_of(form, key):
    assert key in lemmas_of(form)


def keys_of(text):
    return " | ".join(map(" ".join, tag_text(text)))


@pytest.mark.parametrize(
    ("odd", "ordinary"),
    [
        ("The govern-\nment of the coun-\r\n  try fell.", "The government of the country fell."),
        ("The govern\xad\nment of the coun\xadtry fell.", "The government of the country fell."),
        ("He was a well-\nknown man of the town.", "He was a well-known man of the town."),
        (
            "They met an Anglo-\nSaxon king and\nhis men.",
            "They met an Anglo-Saxon king and his men.",
        ),
        ("They ate the blor-\ngleworts at home.", "They ate the blorgleworts at home."),
        ("A well @-@ known horse cost 1 @,@ 200 pounds .", "A well-known horse cost 1,200 pounds."),
        ("__label__food __label__a-b The farmers sold eggs.", "The farmers sold eggs."),
        ("It was brown<|endoftext|>Sailors watched.", "It was brown\n\nSailors watched."),
        ("The cafÃ© wasnâ€™t â€œopenâ€\x9d.", 'The café wasn\'t "open".'),
        ("I don´t know and she can`t say.", "I don't know and she can't say."),
        ("HE TOOK HIS HORSE AS A GIFT.", "He took his horse as a gift."),
        ("She said THEY SOLD HORSES in Paris.", "She said they sold horses in Paris."),
        (
            "Farmers Began Selling Horses As Prices Fell",
            "Farmers began selling horses as prices fell",
        ),
        ("_He_ said--it's _very good_.", "He said -- it's very good."),
        ("The war ended.The soldiers left.", "The war ended. The soldiers left."),
        ("I ain't going.", "I am not going."),
        ("The ﬁeld got e‑mail from İzmir ❤️ 👍🏽", "The field got e-mail from Izmir ❤ 👍"),
    ],
)
def test_odd_prose_is_tagged_like_ordinary_prose(odd, ordinary):
    assert keys_of(odd) == keys_of(ordinary)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("The <unk> farmer", "the-x <unk>-x farmer-n"),
        ("[deleted]", "[deleted]-x"),
        ("We ate ice_cream in new_york", "we-x eat-v ice_cream-n in-x new_york-n"),
        ("The Romans fought Greeks", "the-x roman-n fight-v greek-n"),
        ("Americans saw Athens on Mondays", "american-n see-v athens-n on-x monday-n"),
        ("The Kennedys were Democrats", "the-x kennedy-n be-v democrat-n"),
        ("Ask ann@example.org or @ann", "ask-v ann@example.org-x or-x @ann-x"),
        ("See example.org/page.", "see-v example.org/page-x .-x"),
        ("It grew.[12] Then it shrank", "it-x grow-v .-x [12]-x | then-r it-x shrink-v"),
        ("NATO left the US", "nato-n leave-v the-x us-n"),
        ("👨\u200d👩\u200d👧🇫🇷", "👨\u200d👩\u200d👧-x 🇫🇷-x"),
    ],
)
def test_placeholders_phrases_names_and_addresses(text, keys):
    assert keys_of(text) == keys


def test_documents_start_where_they_are_marked():
    texts = [
        Prose("It goes on. So does this."),
        Prose("", starts_document=True),
        Prose("It was brown<|endoftext|>Sailors left.\n<|endoftext|>\n"),
    ]
    sentences = tag_prose(texts, "builtin", "file", Tally())
    assert (sentences.document_starts.tolist(), sentences.source) == ([2, 3], "file")


def test_many_texts_are_tagged_as_each_alone():
    texts = ["", *PARAGRAPHS, "a<|endoftext|>b", " ", "They want to", "book"]
    assert list(tag_each(texts)) == list(map(tag_text, texts))


def test_agreement_with_treetagger(development_data):
    lines = (development_data / "samples" / "pukwac.xml").read_text("latin-1").split("</s>")
    sentences = [[row.split("\t") for row in s.splitlines() if "\t" in row] for s in lines[:-1]]
    pairs = [
        (key_of(row[1].replace("<unknown>", row[0]), class_of(row[2], "treetagger") or "x"), key)
        for rows in sentences
        for row, key in zip(rows, *tag_tokens([[row[0] for row in rows]]), strict=True)
    ]
    pairs = [(theirs, ours) for theirs, ours in pairs if theirs[-1] != "x"]
    assert sum(theirs[-1] == ours[-1] for theirs, ours in pairs) > 0.93 * len(pairs)
    assert sum(theirs == ours for theirs, ours in pairs) > 0.90 * len(pairs) > 2000
