"""How long a comparison takes to write, and its page to open in Chromium. The figures are made up.

python -m benchmarks.page [--words 10000] [--periods 20]
"""

from __future__ import annotations

import argparse
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks import made_up
from lexspark.report.comparison import write_comparison

_REPEATS = 5
_PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def seconds_to_open(page: Path, chromium: str) -> list[float]:
    """From the request until the first word is painted, each time with an empty cache."""
    seconds = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium,
            args=["--disable-background-networking", "--disable-component-update"],
        )
        for _ in range(_REPEATS):
            tab, start = browser.new_page(), time.perf_counter()
            tab.goto(page.as_uri())
            tab.wait_for_selector("main[data-ready]")
            tab.evaluate(_PAINTED)
            seconds.append(time.perf_counter() - start)
            tab.close()
        browser.close()
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=10_000)
    parser.add_argument("--periods", type=int, default=20)
    asked = parser.parse_args()
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        parser.error("Chromium is not on PATH")
    comparison = made_up.comparison(asked.words, made_up.periods(asked.periods))
    with tempfile.TemporaryDirectory() as out:
        start = time.process_time()
        write_comparison(comparison, out)
        print(f"{asked.words:,} words, {asked.periods} periods")
        print(f"all files written in {time.process_time() - start:.2f} s of CPU")
        seconds = seconds_to_open(page := Path(out, "comparison.html"), chromium)
        print(
            f"the page has {page.stat().st_size / 1e6:.1f} MB, and opens in "
            f"{statistics.median(seconds):.2f} s (median of {_REPEATS}; at most {max(seconds):.2f})"
        )


if __name__ == "__main__":
    main()
