import codecs
import csv
import json
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks import made_up
from lexspark.report.comparison import earlier_title, write_comparison
from lexspark.usage.answers import Change, Comparison, CorpusSize, Example, Part, Shift
from tests.usage.shown import by_month, over_time

MARKUP = "</script><img src=x onerror=alert(1)>"
SENTENCE = f"=1+1 😀 plane {MARKUP} wing"
RELEASED_COLUMNS = [
    *("word", "change", "p", "q", "first_count", "second_count", "first_documents"),
    *("second_documents", "rose", "fell", "first_example", "second_example", "note"),
]


def row(word, change, q, uses=500):
    example = Example(SENTENCE, f"/home/someone/texts/{word}.txt", (7, 12), ((51, 55),))
    shifts = [Shift("airline-n", 0.2, 0.1, 0.3)], [Shift(MARKUP, -0.1, 0.1, 0.0)]
    return Change(word, change, q / 2, q, uses, uses, 40, 40, *shifts, [example], [example])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    rows = [row("plane-n", 0.9, 1e-5), row("=cmd-v", 0.5, 0.01, 50)]
    rows += [row(f"w{number}-n", 0.1, 0.8, 100 + number) for number in range(250)]
    rows.append(Change("rare-j", None, None, None, 2, 0, 1, 0, note="Too few uses."))
    sides = CorpusSize("/home/someone/old", 9000, 900, 60, 0), CorpusSize("<b>new", 90, 9, 9, 1)
    out = tmp_path_factory.mktemp("comparison")
    glosses = {"airline-n": ["jet-n", "fly-v"]}
    write_comparison(Comparison("anchored", *sides, rows, [MARKUP], glosses), str(out))
    return out


@pytest.fixture
def opened(browser):
    """Opens a folder's page. Afterwards it must fit a phone, and have had no fault or request."""
    page, requests, faults = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))

    def open_page(folder):
        page.goto((folder / "comparison.html").as_uri())
        page.wait_for_selector("main[data-ready]")
        return page

    yield open_page
    page.set_viewport_size({"width": 375, "height": 700})
    # The plot's label stays where the pointer was, until the browser notices that it has left.
    page.mouse.move(0, 0)
    expect(page.locator("html")).to_have_js_property("scrollWidth", 375)
    assert (len({url for url in requests if not url.startswith("blob:")}), faults) == (1, [])
    page.close()


def test_text_stays_text_in_the_tables(folder):
    with (folder / "changes.csv").open(encoding="utf-8") as file:
        first, second, *_, last = csv.DictReader(file)
    assert (first["first_example"], second["word"]) == (f"'{SENTENCE}", "'=cmd-v")
    assert (first["p"], first["rose"], last["p"]) == ("5e-06", "airline-n (+0.200)", "")
    rows = json.loads((folder / "changes.json").read_text())
    assert rows[0]["first_examples"][0]["sentence"] == SENTENCE
    assert rows[-1]["change"] is None


def test_excel_gets_its_mark_and_other_readers_their_columns(folder, tmp_path):
    path = folder / "changes.csv"
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
    for encoding in ("utf-8", "utf-8-sig"):
        with path.open(encoding=encoding, newline="") as file:
            assert next(csv.DictReader(file))["word"] == "plane-n"
    table = pd.read_csv(path)
    assert list(table.columns[:13]) == RELEASED_COLUMNS
    assert (table["word"][0], table["change"][0]) == ("plane-n", 0.9)
    assert (folder / "changes.json").read_bytes().isascii()

    write_comparison(made_up.comparison(3, [Part("a", 9, 9), Part("b", 9, 9)]), str(tmp_path))
    assert (tmp_path / "changes.csv").read_bytes().startswith(b"word,change,p,q,")
    assert list(pd.read_csv(tmp_path / "changes.csv").columns).count("word.1") == 0


@pytest.mark.parametrize("name", ["=1+1", " @SUM(A1)", "\t+1", "a;-1", "\r=1", "bad\udcff"])
def test_no_value_of_a_field_becomes_a_formula(name, tmp_path):
    parts = [Part("a", 9, 9), Part(name, 9, 9), Part("c", 9, 9)]
    write_comparison(made_up.comparison(2, parts), str(tmp_path))
    for file in ("changes.csv", "frequencies.csv"):
        with (tmp_path / file).open(encoding="utf-8-sig", newline="") as lines:
            cells = [part for row in csv.reader(lines) for cell in row for part in cell.split(";")]
        assert not [cell for cell in cells if cell.strip().startswith(tuple("=+-@"))]
    row = json.loads((tmp_path / "changes.json").read_text())[0]
    assert row["group"] == row["parts"][1] == name.encode(errors="backslashreplace").decode()


def test_the_files_of_a_comparison_over_time(tmp_path):
    comparison = over_time()
    write_comparison(comparison, str(tmp_path))
    rows = json.loads((tmp_path / "changes.json").read_text())
    assert [row["word"] for row in rows] == [row.word for row in comparison]
    assert [row["turn"] for row in (*rows[:2], rows[-1])] == [1810, 1820, None]
    assert rows[0].pop("parts") == [part.name for part in comparison.parts]
    assert rows[0] == json.loads(json.dumps(comparison.changes[0].as_dict(), allow_nan=False))
    assert rows[0]["path"]["weights"][0][2] is None
    assert pd.read_csv(tmp_path / "changes.csv")["turn"][1] == 1820
    rates = pd.read_csv(tmp_path / "frequencies.csv", index_col="word")
    assert rates.loc["internet-n", "per million in 1840–1849"] == 900


def test_the_page_of_two_sides(opened, folder):
    page = opened(folder)
    chosen, words = page.locator("h2"), page.locator("#words .key")
    assert chosen.text_content() == "planen"
    assert words.all_text_contents() == ["planen", "=cmdv"]
    assert page.locator("blockquote").first.text_content() == f"{SENTENCE}plane-n.txt"
    assert page.locator("mark").all_text_contents() == ["plane"] * 2
    assert page.locator("blockquote em").all_text_contents() == ["wing"] * 2
    assert page.locator(".gloss").text_content() == "as in jet, fly"
    assert page.locator("#notes").text_content() == MARKUP
    assert page.locator("img, h1 b").count() == 0
    assert "someone" not in page.content()

    page.keyboard.press("ArrowDown")
    expect(chosen).to_have_text("=cmdv")
    page.uncheck("#only-sure")
    assert page.locator("#count").text_content().startswith("253 words")
    page.fill("#search", "RARE")
    expect(page.locator(".verdict")).to_have_text("Too few uses.")
    page.fill("#search", "nothing")
    assert "--words" in page.locator("#count").text_content()

    # The most changed word lies 1/1.08 up the plot, at 0.08 from the end of its logarithmic axis.
    plot = page.locator("#plot")
    box = plot.bounding_box()
    x, y = 46 + 1.08 / 1.16 * (box["width"] - 54), 8 + 0.08 / 1.08 * (box["height"] - 44)
    plot.click(position={"x": x, "y": y})
    expect(chosen).to_have_text("planen")

    page.goto(f"{page.url.partition('#')[0]}#w207-n")
    expect(chosen).to_have_text("w207n")


def test_the_page_over_time(opened, tmp_path):
    write_comparison(over_time(), str(tmp_path))
    page = opened(tmp_path)
    words = page.locator("#words .key")
    assert page.locator(".verdict").text_content() == "stepped in 1810"
    assert "Turn 1810 (1809 to 1819)" in page.locator(".findings").text_content()
    assert page.locator(".sides h3").all_text_contents() == ["Before 1810", "From 1810 on"]
    assert page.locator("cite b").all_text_contents() == ["1800", "1800", "1819", "1819"]
    # A period without enough uses breaks each of the six lines in two.
    assert [page.locator(each).count() for each in ("polyline", "polygon", ".rate")] == [12, 12, 5]
    first, second = (page.locator(".rate").nth(n).bounding_box() for n in (0, 1))
    turn = page.locator(".turning").bounding_box()["x"]
    assert first["x"] + first["width"] < turn < second["x"] + 0.1 * second["width"]

    page.get_by_label("1830–1839: 2 words").click()
    assert words.all_text_contents() == ["w2n", "w6n"]
    expect(page.locator(".verdict")).to_have_text("drifted")
    page.select_option("#part", "")
    page.get_by_text("Grew", exact=True).click()
    assert words.first.text_content() == "internetn"
    expect(page.locator(".verdict")).to_have_text("It is new.")
    assert [page.locator(each).count() for each in ("polyline", ".rate")] == [0, 5]


def test_the_page_writes_dates(opened, tmp_path):
    write_comparison(by_month(), str(tmp_path))
    page = opened(tmp_path)
    assert page.locator(".moment").text_content() == "2020-02-01"
    assert {"2020-02", "2020-06"} <= set(page.locator("svg > text").all_text_contents())


def test_the_page_of_many_groups(opened, tmp_path):
    names = [f"party {number}" for number in range(35)]
    names[1] = MARKUP
    comparison = made_up.comparison(80, [Part(name, 10_000, 9) for name in names])
    write_comparison(replace(comparison, by=MARKUP, cluster=MARKUP), str(tmp_path))
    page = opened(tmp_path)
    assert page.locator("tbody th").all_text_contents() == names
    assert page.locator(".stands-out th").text_content() == MARKUP
    assert page.locator(".verdict").text_content() == f"{MARKUP} stands out"
    assert page.locator("img").count() == 0
    page.select_option("#part", "3")
    assert page.locator("#words .key").all_text_contents() == ["w2n", "w36n"]


def test_an_earlier_comparison_is_named_and_leaves_no_table_behind(tmp_path):
    out, table = str(tmp_path), tmp_path / "frequencies.csv"
    sizes = CorpusSize("<old>", 9000, 900, 60, 0), CorpusSize("new", 9000, 900, 60, 0)
    two_sides = Comparison("anchored", *sizes, [row("plane-n", 0.9, 1e-5)], [])
    assert earlier_title(out) is None
    write_comparison(over_time(), out)
    assert (earlier_title(out), table.exists()) == ("speeches by year", True)
    write_comparison(two_sides, out)
    assert (earlier_title(out), table.exists()) == ("From <old> to new", False)
    table.write_text("word,count\nmine,1\n")
    write_comparison(two_sides, out)
    assert table.exists()
