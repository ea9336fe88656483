import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import sparse

import lexspark
from lexspark.errors import LexsparkError
from lexspark.space import Space
from lexspark.space.ranking import Ranking
from lexspark.words.lookup import Lexicon


@pytest.fixture
def visit(browser, tmp_path):
    """Open a space's page, and fail on any error, dialog or request for another file."""
    page = browser.new_page()
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.is_navigation_request() or trouble.append(sent.url))

    def visit(space, state=""):
        page.goto(f"{space.explore(tmp_path / 'page.html').as_uri()}#{state}")
        page.wait_for_selector("main")
        return page

    yield visit
    page.close()
    assert trouble == []


def figures(page, panel):
    rows = page.locator(f"#{panel} .row:has(.figure)")
    pairs = rows.evaluate_all(
        "rows => rows.map(row => [row.dataset.key, row.querySelector('.figure').innerText])"
    )
    return {key: float(figure) for key, figure in pairs}


def test_figures_agree_with_the_library(visit, wide_space):
    page = visit(wide_space, "word=w4100&dimension=d699-n")
    assert figures(page, "word") == pytest.approx(dict(wide_space.describe("w4100", 16)), abs=0.003)
    for panel, exact in (
        ("neighbours", wide_space.neighbours("w4100", None)),
        ("dimension", wide_space.dimension("d699", None).words),
    ):
        shown = figures(page, panel)
        assert shown == pytest.approx({word: dict(exact)[word] for word in shown}, abs=0.004)
        assert list(shown.values()) == pytest.approx([score for _, score in exact[:16]], abs=0.004)
    page.click("#neighbours .more")
    expect(page.locator("#neighbours .row")).to_have_count(32)
    assert 0 < float(re.search(r"more than (0\.\d+)", page.inner_text("footer"))[1]) < 0.005


def test_compare_two_words_and_open_a_dimension(visit, space):
    page = visit(space, "word=dog")
    page.click("[data-other='cat-n']")
    expect(page.locator("#cosine")).to_have_text(re.compile(r"0\.64\d"))
    expect(page.locator("#dimension .pool")).to_have_text("petn mousen")
    page.click("#word [data-key='purr-v']")
    expect(page.locator("#dimension .row").first).to_have_attribute("data-key", "mouse-n")
    page.go_back()
    expect(page.locator("#dimension h2")).to_contain_text("pet")


def test_the_keyboard_is_enough(visit, space):
    page = visit(space)

    def search(text, *keys):
        page.keyboard.type(text)
        for key in (*keys, "Enter"):
            page.keyboard.press(key)

    search("/Dogs")
    expect(page.locator("#neighbours h2")).to_contain_text("dogn")
    page.keyboard.press("Tab")
    search("mou", "ArrowDown")
    expect(page.locator("#word h2")).to_contain_text("dogn and mousen")
    search("cta")
    expect(page.locator("#status")).to_contain_text("“cta” is not a word")
    expect(page.get_by_role("option")).to_have_text(["catn"])
    search("", "Escape", "Tab", "ArrowDown", "ArrowDown")
    expect(page.locator("#dimension h2")).to_contain_text("bark")


def test_the_search_finds_the_word_that_the_library_does(visit, space):
    keys = ["field-n", "e-mail-n", "izmir-n", "o'clock-r", "new_york-n", "café-n", "run-n", "👍-n"]
    named = Space(keys, space.dimensions, space.matrix[: len(keys)])
    page = visit(named)
    queries = ["ﬁeld", "e‑mail", "İzmir", "O‘Clock", "New  York", "cafe\u0301", "run_NOUN", "👍🏽"]
    queries += ["\ufefffi\u00adeld\u200e", "oʼclock", "run/NN"]
    for query in queries:
        page.fill("#first", query)
        page.keyboard.press("Enter")
        expect(page.locator("#first")).to_have_value(Lexicon(keys).find(query))


def test_a_dimension_whose_name_could_mislead_has_its_gloss(visit, space):
    space.glosses = {"bark-v": ["tree-n", "tree-v", "<b>oak-n"]}
    page = visit(space, "word=dog")
    expect(page.locator("#word .gloss")).to_have_text(["as in tree, <b>oak"])


def test_odd_words_stay_text_and_fit_a_phone(visit, space):
    space.name = "</title><script>alert(2)</script>"
    page = visit(space, "word=dog")
    page.set_viewport_size({"width": 340, "height": 700})
    page.locator("#neighbours .row").first.click()
    expect(page.locator("#word h2")).to_contain_text("[red]<script>alert(1)</script>")
    expect(page.locator("h1")).to_contain_text(space.name)
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_a_word_without_weights_shows_no_figure(visit, space):
    page = visit(space, "word=void")
    expect(page.locator("#word")).to_contain_text("no weight in any dimension")
    page.fill("#second", "dog")
    page.keyboard.press("Enter")
    expect(page.locator("#word")).to_contain_text("there is no cosine")
    assert "NaN" not in page.inner_text("main")


def test_what_cannot_be_drawn_is_refused(space, tmp_path):
    with pytest.raises(LexsparkError, match="words is 0"):
        space.explore(tmp_path / "page.html", words=0)
    with pytest.raises(LexsparkError, match="negative weights"):
        Space(space.words, space.dimensions, -space.matrix).explore(tmp_path / "page.html")
    assert list(tmp_path.iterdir()) == []


def test_the_lists_are_the_librarys_in_both_orders(visit, toy_run):
    space = lexspark.load(toy_run)
    words = [f"{word[:-3]}{'aabbcdefghijklmnopqrstuvwx'[ord(word[-3]) - 97]}-" for word in space]
    words = [f"{word}{'nv'[word in words[:row]]}" for row, word in enumerate(words)]
    uses = np.arange(len(words), 0, -1) * 2
    ranking = Ranking.of(words, uses, uses * (np.arange(len(words)) % 5 == 0))
    # The toy's cosines tie to five places. These differ, and the page's bytes hold them exactly.
    levels = np.random.default_rng(0).integers(1, 255, space.matrix.shape).astype(np.float32)
    levels[:, 0] = 255
    matrix = sparse.csr_matrix(levels)
    space = Space(words, space.dimensions, matrix, ranking=ranking)
    for word in (words[1], words[-1]):
        page = visit(space, f"word={word}")
        expect(page.locator("#neighbours h2")).to_contain_text(word[:-2])
        ranked, plain = (dict(space.neighbours(word, 16, by_cosine=b)) for b in (False, True))
        assert list(figures(page, "neighbours")) == list(ranked) != list(plain)
        page.click("#neighbours .order")
        assert list(figures(page, "neighbours")) == list(plain)
