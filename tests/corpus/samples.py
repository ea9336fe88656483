"""One small corpus, the ways to write it down, and the way to read it back."""

import bz2
import gzip
import lzma
from itertools import pairwise
from typing import NamedTuple

import zstandard

from lexspark.corpus import CorpusSettings, Parser, check_tally, detect, list_files, read_blocks


class Token(NamedTuple):
    word: str
    lemma: str
    key: str
    treetagger: str
    penn: str
    claws5: str
    claws7: str
    universal: str


WORDS = {
    row.split()[0]: Token(*row.split())
    for row in """\
The the the-x DT DT AT0 AT DET
players player player-n NNS NNS NN2 NN2 NOUN
can can can-x MD MD VM0 VM AUX
not not not-r RB RB XX0 XX PART
give give give-v VV VB VVI VVI VERB
up up up-x RP RP AVP RP ADP
Zoë Zoë zoë-n NP NNP NP0 NP1 PROPN
has have have-v VHZ VBZ VHZ VHZ AUX
been be be-v VBN VBN VBN VBN AUX
very very very-r RB RB AV0 RG ADV
naïve naïve naïve-j JJ JJ AJ0 JJ ADJ
They they they-x PP PRP PNP PPHS2 PRON
liked like like-v VVD VBD VVD VVD VERB
12 12 12-x CD CD CRD MC NUM
cafés café café-n NNS NNS NN2 NN2 NOUN
, , ,-x , , PUN , PUNCT
. . .-x SENT . PUN . PUNCT""".splitlines()
}
SENTENCES = [
    [WORDS[word] for word in sentence.split()]
    for sentence in (
        "The players can not give up .",
        "Zoë has been very , very naïve .",
        "They liked 12 cafés .",
    )
]


def keys_of(sentences):
    return [[token.key for token in sentence] for sentence in sentences]


KEYS = keys_of(SENTENCES)


def layout(row, before="<s>\n", after="</s>\n", head="", tail=""):
    """A writer of sentences; ``row`` is a template over the token ``t`` and its index ``i``."""

    def write(sentences):
        def rows(sentence):
            return "".join(row.format(t=t, i=i) + "\n" for i, t in enumerate(sentence, 1))

        return head + "".join(before + rows(each) + after for each in sentences) + tail

    return write


_UKWAC = "{t.word}\t{t.treetagger}\t{t.lemma}"
_PARSED = "{t.word}\t{t.lemma}\t{t.treetagger}\t{i}\t0\tNMOD"
_CONLLU = "{i}\t{t.word}\t{t.lemma}\t{t.universal}\t{t.penn}\t_\t0\tdep\t_\t_"
_TEXT = '<text id="ukwac:http://example.org/?a=1&b=<2>">\n'
LAYOUTS = {
    "ukwac": layout(_UKWAC, head=_TEXT, tail="</text>\n"),
    "pukwac": layout(_PARSED, head=_TEXT, tail="</text>\n"),
    "wackypedia": layout(_PARSED, head='<text id="wikipedia:Zoë">\n', tail="</text>\n"),
    "sketch engine": layout(
        "{t.word}\t{t.treetagger}\t{t.key}\n<g/>",
        '<p>\n<s id="7">\n',
        "</s>\n</p>\n",
        '<doc id="1" title="A b">\n',
        "</doc>\n",
    ),
    "cwb": layout(
        _UKWAC, "<sentence>\n", "</sentence>\n", '<?xml version="1.0"?>\n<corpus>\n', "</corpus>\n"
    ),
    "treetagger": layout(_UKWAC, "", ""),
    "blank lines between sentences": layout(_UKWAC, "", "\n"),
    "double-spaced": layout(_UKWAC + "\n", "<s>\n\n", "</s>\n\n"),
    "double-spaced treetagger": layout(_UKWAC + "\n", "", ""),
    "header row": layout(_UKWAC, head="Word\tPOS\tLemma\n"),
    "title row": layout(_UKWAC, head="My corpus as of last May\n\n"),
    "spaces": layout(_UKWAC.replace("\t", " ")),
    "aligned": layout("  {t.word:<12}{t.treetagger:<6}{t.lemma}  "),
    "doubled tabs": layout(_PARSED.replace("\t", "\t\t")),
    "trailing tabs": layout(_UKWAC + "\t", "<s>\t\t\t\n", "</s>\t\t\t\n"),
    "spaces for parsed": layout(_PARSED.replace("\t", " ")),
    "quoted": layout('"{t.word}"\t"{t.penn}"\t"{t.lemma}"', '"<s id=""1"">"\n', '"</s>"\n'),
    "remarks": layout(_UKWAC + "\tseen", "<s>\t\t\tseen\n", "</s>\t\t\tseen\n"),
    "lemma first": layout("{t.lemma}\t{t.treetagger}\t{t.word}"),
    "penn": layout("{t.word}\t{t.penn}\t{t.lemma}"),
    "claws5": layout("{t.word}\t{t.claws5}\t{t.lemma}"),
    "claws7": layout("{t.word}\t{t.lemma}\t{t.claws7}", "", ""),
    "universal": layout("{t.word}\t{t.universal}\t{t.lemma}"),
    "conll-u": layout(_CONLLU, "# sent_id = 1\n# text = A b\n", "\n"),
    "conll-u, double-spaced": layout(_CONLLU + "\n", "", "\n\n"),
    "conll-u, spaces": layout(_CONLLU.replace("\t", " "), "# text = A b\n", "\n"),
    "conll-u, no upos": layout(_CONLLU.replace("{t.universal}", "_"), "", "\n"),
    "conll-x": layout("{i}\t{t.word}\t{t.lemma}\t{t.penn:.1}\t{t.penn}\t_\t0\tROOT", "", "\n"),
}
COMPRESSORS = {
    "none": bytes,
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstandard.compress,
}
ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "latin-1",
    "cp1252",
]

PARAGRAPHS = [
    "The mice were sleeping in the old café near the river. Dr. Smith didn't wake them, "
    "although he wanted to see how quickly they could run across the kitchen floor.",
    "Children often ask questions about animals that live in London and other large cities. "
    "Their teachers have written 3.5 books on the subject!",
]
PROSE = "\n\n".join(PARAGRAPHS) + "\n"


def saved(folder, content, name="corpus"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def file_at(path):
    return list_files([str(path)])[0][0]


def reading_of(path, **overrides):
    return detect(file_at(path), CorpusSettings(**overrides))


def read_with_tally(path, cuts=(), block_bytes=None, **overrides):
    """The sentences at a location, with each file cut at these shares of its size."""
    settings, parser, sentences = CorpusSettings(**overrides), Parser(), []
    for file in list_files([str(path)])[0]:
        reading = detect(file, settings)
        points = [0, *sorted(round(cut * file.size) for cut in cuts), file.size]
        for start, end in pairwise(points):
            for block in read_blocks(file, reading, start, end, block_bytes):
                sentences += parser.parse(block, reading).to_lists()
    check_tally(parser.tally, settings)
    return sentences, parser.tally


def read(path, **options):
    return read_with_tally(path, **options)[0]
