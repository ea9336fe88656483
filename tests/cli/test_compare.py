import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import lexspark
from lexspark.cli import app
from tests import toy
from tests.running import ROOT, Recorder

CASES = ROOT / "tests/usage/cases"


def said_by(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join(result.stdout.split())


def test_queries_reach_the_table(toy_run, tmp_path):
    sides = [tmp_path / name for name in ("old.txt", "new.txt")]
    for side in sides:
        side.write_bytes(
            b"".join(path.read_bytes() for path in sorted(CASES.glob(f"*/{side.name}")))
        )
    words = ["--words", "women's rights,AIDS,tweet", "--words", "health care,immigra*,café"]
    said = said_by("compare", toy_run, *sides, "--out", tmp_path / "out", *words)
    table = pd.read_csv(tmp_path / "out/changes.csv", index_col="word")
    assert table[["first_count", "second_count"]].T.to_dict("list") == {
        **{"women's rights": [12, 12], "aids-n": [0, 15], "tweet-n": [0, 40]},
        **{"health care": [12, 12], "immigra*": [24, 24], "café-n": [12, 12]},
    }
    assert table["matched"]["immigra*"] == "immigrant-n (24), immigration-n (24)"
    assert "aids-n: Too few uses" in said


def test_the_command_dates_a_turn(toy_run, tmp_path):
    texts = []
    for year in range(1900, 1960):
        own = "farmb-n" if year < 1930 else "skyb-n"
        sentences = [["new-n" if k == own else k for k in s] for s in toy.sentences(40, year)]
        texts.append(toy.vertical(sentences).replace('id="toy"', f'year="{year}"'))
    (corpus := tmp_path / "years.vert").write_text("".join(texts))
    flags = ["--by", "year", "--periods", "4", "--where", "year>=1904", "--out", tmp_path / "out"]
    said = said_by("compare", toy_run, corpus, *flags)
    first = json.loads((tmp_path / "out/changes.json").read_text())[0]
    assert (first["word"], len(first["parts"])) == ("new-n", 4)
    assert first["turn_low"] <= 1930 <= first["turn_high"]
    assert "years.vert (year>=1904) by year 1904 to 1959, in 4 periods" in said
    assert f"new-n {first['change']:.2f}" in said
    told = Recorder()
    with pytest.raises(lexspark.LexsparkError, match="no field"):
        lexspark.compare(toy_run, corpus, out=tmp_path / "out", by="party", observer=told)
    assert "holds the comparison “years.vert (year>=1904) by year”" in told.notices[0]


def test_one_word_in_data_that_lies_in_no_file(toy_run):
    texts = [f"“The  plough”—farma/farmc (farmd {n}) can’t farme…" for n in range(12)]
    found = lexspark.examples(toy_run, "plough", corpus=iter(texts), top=1)
    assert set(found.to_pandas()["sentence"]) <= set(texts)
    assert set(found.to_pandas()["use"]) == {"plough"}
    (rare,) = lexspark.examples(toy_run, "farma", corpus=texts[:1]).to_pandas()["sentence"].unique()
    assert rare == texts[0]
    space = lexspark.load(toy_run)
    other = next(
        word for word in space.words if word[:4] == "farm" and word not in space.dimensions
    )
    found = lexspark.examples(toy_run, "plough", corpus=texts, dimension=other)
    assert list(found.examples) == [space.describe(other, 1)[0].word]
    frame = pd.DataFrame({"text": texts, "number": range(12)})
    usage = lexspark.describe(toy_run, "plou*", frame, where="number>0", top=1)
    assert (usage.count, usage.dimensions[0].word[:4]) == (11, "farm")
