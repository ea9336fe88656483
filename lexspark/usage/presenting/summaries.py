"""What is worth saying first about a result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from lexspark.space.answers import Scored, gloss_line
from lexspark.usage.presenting.scene import IN_GIST, Scene, between, gist, lemma, times
from lexspark.usage.presenting.showing import Block, Grid, Line
from lexspark.usage.records import SURE, Change, Example

_WORDS_OF_A_PART, _BAR, _GLOSSES = 5, 20, 6
_LEVELS = " ▁▂▃▄▅▆▇█"


def of_comparison(scene: Scene, top: int, every_word: bool) -> list[Block]:
    """The greatest of the sure changes in meaning and in frequency, or else ``every_word``."""
    sure = [row for row in scene.changes if row.is_sure]
    measured = [row for row in scene.changes if row.q is not None]
    verb = "differ" if scene.kind == "groups" else "changed"
    blocks: list[Block] = [Line(scene.title, "title"), Line(scene.extent, "faint")]
    blocks += [Line(note, "note") for note in scene.notes]
    blocks.append(
        Line(f"Meaning: {len(sure):,} of {len(measured):,} words {verb}, at q < 0.05", "heading")
    )
    shown = measured if every_word else sure[:top]
    if measured and not shown:
        shown = sorted(measured, key=lambda row: row.p or 0)[: top // 3]
        blocks.append(Line("These come nearest, and could well be chance.", "faint"))
    if shown:
        blocks.append(_meanings(scene, shown, every_word))
        if any(row.is_sure and row.shape == "drift" for row in shown):
            blocks.append(Line("~ marks a drift, which has no one moment.", "faint"))
        named = (s for row in shown for s in row.fell[:IN_GIST] + row.rose[:IN_GIST])
        blocks += _glosses(scene.glosses, (shift.dimension for shift in named))[:_GLOSSES]
    if every_word:
        blocks += [Line(f"{row.word}: {row.note}", "note") for row in scene.rows if row.note]
    elif sure and not scene.is_pair:
        blocks += _by_part(scene, sure)
    if rated := [row for row in scene.rows if row.frequency]:
        moved = sum(row.frequency.q < SURE for row in rated if row.frequency)
        heading = f"Frequency: {moved:,} of {len(rated):,} words {verb}, at q < 0.05"
        blocks.append(Line(heading, "heading"))
        if not every_word:
            each = max(top // 3, 1)
            rated = scene.by_growth(rated, True)[:each] + scene.by_growth(rated, False)[:each]
        blocks += [_frequencies(scene, rated)] if rated else []
    return blocks


def of_usage(
    title: str, dimensions: Sequence[Scored], glosses: Mapping[str, Sequence[str]]
) -> list[Block]:
    most = max((weight for _, weight in dimensions), default=0)
    rows = [(name, f"{weight:.3f}", _bar(weight, most)) for name, weight in dimensions]
    grid = Grid([("dimension", "word"), ("weight", "figure"), ("", "bars")], rows)
    return [Line(title, "title"), grid, *_glosses(glosses, glosses)]


def of_evidence(title: str, examples: Mapping[str, Sequence[Example]]) -> list[Block]:
    blocks: list[Block] = [Line(title, "title")]
    lacking = Line("  No sentence has it near a word that speaks for this dimension.")
    for name, each in examples.items():
        blocks += [Line(name, "heading"), *each] if each else [Line(name, "heading"), lacking]
    return blocks


def _meanings(scene: Scene, rows: Sequence[Change], in_full: bool) -> Grid:
    first, second = "fell", "rose"
    middle: list[tuple[str, str]] = []
    if scene.kind == "time":
        first, second, middle = "before", "after", [("turn", "")]
    elif scene.is_pair and scene.kind == "groups":
        first, second = scene.names
    elif scene.kind == "groups":
        first, second, middle = "in the rest", "in that group", [("stands out", "")]
    figures = [("word", "word"), ("change", "figure"), ("q", "figure")]
    cells = [
        [row.word, f"{row.change:.2f}", _chance(row.q or 0)]
        + [_where(row, in_full)] * len(middle)
        + [gist(row.fell), gist(row.rose)]
        for row in rows
    ]
    faint = [number for number, row in enumerate(rows) if not row.is_sure]
    return Grid([*figures, *middle, (first, "first"), (second, "second")], cells, faint)


def _where(row: Change, in_full: bool) -> str:
    """A turn or a group means little unless the change is sure."""
    if not row.is_sure:
        return "–"
    if row.turn is None:
        return row.group or "–"
    if row.shape == "drift":
        return f"~{row.turn}"
    alone = row.turn_low == row.turn_high or not in_full
    return f"{row.turn}" if alone else f"{row.turn} ({between(row.turn_low, row.turn_high)})"


def _by_part(scene: Scene, sure: Sequence[Change]) -> Iterator[Block]:
    """A drift has no moment, so only steps are listed by period."""
    own = defaultdict(list)
    for row in sure:
        if row.shape != "drift":
            own[scene.part_of(row)].append(lemma(row.word))
    most = max(map(len, own.values()), default=0)
    rows = [
        (name, f"{len(words):,}", _bar(len(words), most, _BAR // 3), _few(words))
        for number, name in enumerate(scene.names)
        if (words := own[number])
    ]
    steps, heading = sum(map(len, own.values())), "Where words stand out"
    if scene.kind == "time":
        heading = f"Turns: {steps:,} of those stepped, and {len(sure) - steps:,} drifted"
    yield Line(heading, "heading")
    counted = "steps" if scene.kind == "time" else "words"
    if rows:
        yield Grid(
            [(scene.by, "word"), (counted, "figure"), ("", "bars"), ("the greatest", "")], rows
        )


def _frequencies(scene: Scene, rows: Sequence[Change]) -> Grid:
    rated = [(row.word, row.frequency) for row in rows if row.frequency]
    cells = [
        [word, times(f.ratio), between(times(f.low), times(f.high)), _chance(f.q)]
        for word, f in rated
    ]
    ratio = "late/early" if scene.kind == "time" else "ratio"
    columns = [("word", "word"), (ratio, "figure"), ("interval", "figure"), ("q", "figure")]
    if scene.is_pair:
        columns += [(f"{scene.names[0]}, a million", "figure"), (scene.names[1], "figure")]
    elif scene.kind == "time":
        columns += [("by period", "bars"), ("peak", "")]
    else:
        columns += [("in", ""), ("a million", "figure")]
    for line, (_, frequency) in zip(cells, rated, strict=True):
        rates, most = frequency.per_million, max(frequency.per_million)
        if scene.is_pair:
            line += map(_rate, rates)
        elif scene.kind == "time":
            spark = "".join(_LEVELS[1 + int(7 * rate / most) if rate else 0] for rate in rates)
            line += [spark, scene.names[rates.index(most)] if most else "–"]
        elif frequency.group is None:
            line += ["–", "–"]
        else:
            line += [frequency.group, _rate(rates[scene.names.index(frequency.group)])]
    return Grid(columns, cells, [n for n, (_, f) in enumerate(rated) if not f.q < SURE])


def _glosses(glosses: Mapping[str, Sequence[str]], names: Iterable[str]) -> list[Block]:
    doubtful = [name for name in dict.fromkeys(names) if name in glosses]
    return [Line(gloss_line(name, glosses[name]), "faint") for name in doubtful]


def _few(words: Sequence[str]) -> str:
    return ", ".join(list(dict.fromkeys(words))[:_WORDS_OF_A_PART])


def _chance(q: float) -> str:
    return f"{q:.0e}" if q < 0.001 else f"{q:.2g}"


def _rate(rate: float) -> str:
    return f"{rate:,.0f}" if rate >= 10 or not rate else f"{rate:.1f}"


def _bar(value: float, most: float, width: int = _BAR) -> str:
    eighths = max(round(8 * width * value / most), 1) if value > 0 else 0
    return "█" * (eighths // 8) + " ▏▎▍▌▋▊▉"[eighths % 8].strip()
