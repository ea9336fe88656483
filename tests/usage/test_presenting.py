import io
import pickle
from dataclasses import replace

import lxml.html
import numpy as np
import pandas as pd
import pytest
from rich.console import Console
from rich.text import Text

from benchmarks import made_up
from lexspark import LexsparkError
from lexspark.space.answers import Scored
from lexspark.usage.answers import Comparison, CorpusSize, Evidence, Example, Part, Usage
from lexspark.usage.presenting.showing import Grid, show
from tests.usage.shown import by_month, over_time

ODD = "<i>$\\x$ [red]"


def groups(*names):
    return made_up.comparison(4, [Part(name, 100_000, 9) for name in names])


def sides():
    rows = [replace(row, path=None, group=None) for row in groups("old", ODD)]
    sizes = (CorpusSize(name, 100_000, 900, 60, 0) for name in ("texts/old", ODD))
    return Comparison("anchored", *sizes, rows, [])


def texts_of(figure):
    """As it is drawn, so that a text that is taken for mathematics fails."""
    assert figure._repr_png_().startswith(b"\x89PNG")
    return {text.get_text() for text in figure.findobj(lambda each: hasattr(each, "get_text"))}


def test_a_summary_over_time_tells_meaning_turns_and_frequency():
    lines = [" ".join(line.split()) for line in over_time().summary(3).splitlines()]
    assert lines[:3] == [
        "speeches by year",
        "1800 to 1849, in 5 periods; 500,000 tokens in 60 documents",
        "A <b>note.",
    ]
    for start in (
        "Meaning: 8 of 16 words changed",
        "w0-n 0.90 0.001 1810 ",
        "w2-n 0.60 0.001 ~1830",
        "Turns: 6 of those stepped, and 2 drifted",
        "1810–1819 2 ██████ w0, w4",
        "internet-n ×180 ×40 to ×800 1e-05 █ 1840–1849",
    ):
        assert any(line.startswith(start) for line in lines), start
    assert not any(line.startswith("w3-n 0") for line in lines)


def test_clusters_are_not_called_documents():
    summary = replace(over_time(), cluster="speaker").summary()
    assert "500,000 tokens in 60 clusters; clustered by speaker" in summary


def test_where_nothing_is_sure_the_nearest_are_shown_as_such():
    comparison = over_time()
    summary = replace(comparison, changes=comparison.changes[8:]).summary(6)
    assert "could well be chance" in summary
    assert [line[:5] for line in summary.splitlines() if " – " in line] == ["w8-n ", "w9-n "]


def test_a_change_that_could_be_chance_gets_no_turn():
    summary = over_time().summary(every_word=True)
    assert next(line for line in summary.splitlines() if line.startswith("w9-n")).split()[3] == "–"
    assert "1810 (1809 to 1819)" in summary
    assert "women's rights: Too few uses." in summary
    assert repr(summary) == summary == pickle.loads(pickle.dumps(summary))


@pytest.mark.parametrize("comparison", [sides(), groups("a", ODD), groups("a", ODD, "c")])
def test_names_stay_text_in_every_view(comparison):
    assert ODD in comparison.summary()
    view = lxml.html.fromstring(comparison._repr_html_())
    assert ODD in view.text_content()
    assert not view.xpath("//i")
    assert view.xpath("//td")[0].text == "w0-n"
    assert ODD in texts_of(comparison.plot("w0"))


def test_the_tables_hold_the_rows():
    comparison = over_time()
    words, row = comparison.to_pandas().set_index("word"), comparison["w1"]
    assert list(words.index) == [each.word for each in comparison]
    assert words.loc["w1-n", ["change", "turn", "frequency_ratio"]].tolist() == [
        *(row.change, 1820, row.frequency.ratio)
    ]
    assert (str(words["turn"].dtype), pd.isna(words["q"].iloc[-1])) == ("Int64", True)
    paths = comparison.to_pandas("paths").query("word == 'w1-n'")
    np.testing.assert_array_equal(paths["high"].to_numpy().reshape(6, 5), row.path.high)
    assert paths["period"].tolist()[:2] == ["1800–1809", "1810–1819"]
    last = comparison.to_pandas("frequencies").iloc[-1].tolist()
    assert last == ["internet-n", "1840–1849", 90, 900]
    example = comparison.to_pandas("examples").iloc[2]
    assert example[["side", "value", "use"]].tolist() == ["from 1810 on", 1819, "w0"]
    assert len(comparison.to_pandas("shifts")) == 16 * 16
    assert sides().to_pandas("paths")["side"].tolist()[:2] == ["old", ODD]
    with pytest.raises(LexsparkError, match="one of words, shifts"):
        comparison.to_pandas("turns")


def test_a_timeline_draws_the_path_and_the_turn():
    comparison = over_time()
    figure, row = comparison.plot("w1"), comparison["w1"]
    *lines, turn = figure.axes[1].lines
    np.testing.assert_array_equal([line.get_ydata() for line in lines], row.path.weights[:3])
    assert (lines[0].get_xdata()[0], turn.get_xdata()[0]) == (1804.5, 1820)
    assert figure.get_suptitle().endswith("a step in 1820 (1819 to 1829)")
    assert len(comparison.plot("Internet").axes) == 1
    assert {"Mar", "May"} <= texts_of(by_month().plot("w0"))
    with pytest.raises(LexsparkError, match=r"no figures to draw\. Too few uses"):
        comparison.plot("Women’s rights")


def test_a_word_in_one_corpus_presents_itself():
    usage = Usage("anchored", "plane-n", 40, 9, [Scored("jet-n", 0.4), Scored(ODD, 0.1)], {})
    assert usage.to_pandas().to_numpy().tolist() == [["jet-n", 0.4], [ODD, 0.1]]
    assert "from 40 uses" in usage.summary()
    assert ODD in lxml.html.fromstring(usage._repr_html_()).text_content()
    assert {"jet", ODD} <= texts_of(usage.plot())

    example = Example(f"A plane {ODD} jet.", "a.txt", (2, 7), ((22, 25),))
    evidence = Evidence("anchored", "plane-n", 40, {"jet-n": [example], "war-n": []})
    assert evidence.to_pandas().iloc[0].tolist() == ["jet-n", *example[:2], "plane", "jet"]
    assert example.sentence in evidence.summary()
    spans = lxml.html.fromstring(evidence._repr_html_()).xpath("//blockquote/span")
    assert [span.text for span in spans] == ["A ", "plane", f" {ODD} ", "jet", "."]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("texts/speeches/ (party in (d, r))", "speeches (party in (d, r))"),
        ("texts/speeches/ (speaker is missing)", "speeches (speaker is missing)"),
        ("texts (old)/speeches (date<1/2/1900)", "speeches (date<1/2/1900)"),
        ("texts/speeches (old)", "speeches (old)"),
    ],
)
def test_a_title_has_the_corpus_and_any_filter(name, shown):
    scene = over_time().scene
    corpus = scene.corpora[0]._replace(name=name)
    assert replace(scene, corpora=[corpus]).title == f"{shown} by year"


def test_a_narrow_terminal_keeps_a_key_whole():
    row = ["intercourse-n", "▁" * 20, "1840–1849"]
    grid = Grid([("word", "word"), ("by period", "bars"), ("peak", "")], [row])
    console = Console(record=True, width=42, file=io.StringIO())
    show(console, [grid], Text)
    shown = console.export_text().split()
    assert "intercourse-n" in shown
    assert "".join(shown).endswith("1840–1849")
