"""Fuzz detection, cutting and parsing: ``python -m fuzz.corpus_readers FOLDER -max_total_time=60``.

Any input must be read, or refused with a LexsparkError; and small blocks must give the same
sentences as one large block. An empty FOLDER is first filled with a sample of each format.
"""

import io
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lexspark"], exclude=["lexspark.corpus.tagging"]):
    from lexspark.corpus import CorpusFile, CorpusSettings, Parser, check_tally, stream_blocks
    from lexspark.corpus.checks.examining import examine
    from lexspark.corpus.formats.registry import FORMATS
    from lexspark.errors import LexsparkError

# The first byte of an input chooses among these, so that detection shields no parser. No language
# is identified, since that takes longer than all the rest.
SETTINGS = [
    CorpusSettings(max_skipped_share=1, max_unpack_ratio=1, **chosen)
    for chosen in (
        {},
        {"where": "year<1900 and id!=a"},
        {"where": "not (date<2000 or who=a or title=b)"},
        {"text_column": "a.b,text"},
        {"tag_classes": "N*=n V*=v"},
        *({"format": name} for name in FORMATS),
    )
]


def read(data: bytes, settings: CorpusSettings, block_bytes: int) -> list[list[str]] | None:
    parser, found = Parser(forms=True), []
    try:
        for reading, block in stream_blocks(io.BytesIO(data), "input", settings, block_bytes):
            sentences = parser.parse(block, reading)
            keys = sentences.keys.to_pylist()
            assert len(set(keys)) == len(keys)
            assert not any("\t" in key or "\n" in key for key in keys)
            assert sentences.lengths.all()
            assert sentences.lengths.sum() == len(sentences.ids) == len(sentences.forms.ids)
            assert (sentences.document_starts < len(sentences.lengths)).all()
            found += sentences.to_lists()
        check_tally(parser.tally, settings)
    except LexsparkError:
        return None
    return found


def check(data: bytes) -> None:
    if data:
        settings, content = SETTINGS[data[0] % len(SETTINGS)], data[1:]
        examine(CorpusFile("input", len(content), 0), settings, io.BytesIO(content))
        whole, cut = (read(content, settings, size) for size in (1 << 20, 1 + len(content) // 4))
        assert whole is None or whole == cut, (whole, cut)


def write_seeds(folder: Path) -> None:
    from tests.corpus.formats import test_books, test_exports, test_office, test_xml
    from tests.corpus.formats.test_documents import FORMS, dump, page
    from tests.corpus.samples import COMPRESSORS, LAYOUTS, SENTENCES
    from tests.corpus.shapes import SHAPES

    texts = [write(SENTENCES) for write in LAYOUTS.values()] + [text for text, _ in FORMS.values()]
    texts.append(dump(page("{{a|{{b}}}} [[c|d]]<ref>e</ref>\n{|\n|f\n|}\n''g'' [http://h i]&amp;")))
    texts += [f"{test_books.FIRST}\n\n{note}\n\n{test_books.SECOND}" for note in test_books.NOTES]
    texts += [each.format(test_exports.BODY) for each in test_exports.NEWS.values()]
    texts += [test_xml.ANTHOLOGY, test_xml.tei(test_xml.HEADER.format(""), test_xml.TURN)]
    seeds = [text.encode() for text in texts] + [texts[0].encode(e) for e in ("utf-16", "cp1252")]
    seeds += [compress(seeds[0]) for compress in COMPRESSORS.values()]
    seeds += [data.encode() if isinstance(data, str) else data for _, data in SHAPES.values()]
    seeds += [path.read_bytes()[:2000] for path in sorted(test_exports.CASES.glob("[!.]*"))]
    seeds += [*test_exports.ANSWERS.values(), test_office.pdf(test_office.PAGES, "A", "{}")]
    seeds.append(test_office.bytes_of(test_office.word(test_office.TEXT)))
    for number, seed in enumerate(seeds):
        for choice in (0, 1):  # Fields are gathered only where a filter asks for them.
            (folder / f"seed-{number}-{choice}").write_bytes(bytes([choice]) + seed)


if __name__ == "__main__":
    inputs = Path(sys.argv[1])
    if not inputs.is_file():
        inputs.mkdir(parents=True, exist_ok=True)
        if not any(inputs.iterdir()):
            write_seeds(inputs)
    check(b"\0Loading the tagger must not count as a hang.")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
