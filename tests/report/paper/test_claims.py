import math
from dataclasses import replace

import pytest

from lexspark.report.data import Report
from lexspark.report.intervals import difference, points
from lexspark.report.paper import published, verdicts
from lexspark.report.paper.claims import CLAIMS, claims_table
from lexspark.report.paper.controls import controls_table
from lexspark.report.paper.finding import finding
from lexspark.report.score_tables import paper_tables
from lexspark.report.tables.table import Estimate, text


def between(low, high):
    return Estimate((low + high) / 2, low, high, signed=True)


def rows_of(table):
    return [[text(cell) for cell in row] for row in table.rows]


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (4, 6, "as large as claimed"),
        (6, 7, "larger than claimed"),
        (1, 2, "same direction, smaller"),
        (-1, 1, "not found"),
        (-1, 6, "undecided"),
        (-2, -1, "opposite"),
    ],
)
def test_a_gain_of_five_and_its_mirror_image(low, high, verdict):
    assert verdicts.judge_change(between(low, high), 5, 5).text == verdict
    assert verdicts.judge_change(between(-high, -low), -5, -5).text == verdict


def test_a_claim_without_a_size_is_only_about_direction():
    assert verdicts.judge_change(between(1, 2), 0, math.inf).text == "same direction"
    assert verdicts.judge_change(between(1, 2), 0, -math.inf).text == "opposite"
    assert verdicts.judge_change(between(-0.1, 0.1), 0, math.inf).text == "undecided"


@pytest.mark.parametrize(
    ("low", "high", "claimed", "verdict"),
    [
        (-0.5, 0.5, 0.2, "about equal"),
        (-0.9, -0.1, 0.2, "about equal"),
        (-5, 5, 0.2, "undecided"),
        (-0.5, 3, 0.2, "no worse"),
        (2, 3, 0.2, "better"),
        (-2.5, -1.5, 0.2, "worse"),
        (-2.5, -1.5, -2.8, "about equal"),
        (-2.5, -0.5, 0.2, "lower, size undecided"),
    ],
)
def test_equality_needs_a_narrow_interval(low, high, claimed, verdict):
    assert verdicts.judge_equality(between(low, high), claimed).text == verdict


def test_a_small_loss():
    assert verdicts.judge_small_loss(between(-2.9, -2), -1).text == "loses little or nothing"
    assert verdicts.judge_small_loss(between(-4.5, -3.5), -1).text == "loses more"
    assert verdicts.judge_small_loss(between(-4.5, -3.5), -4).text == "undecided"


def test_pairing_shows_a_difference_that_the_two_intervals_hide(scored):
    run = scored({"baseline": 60, "A": 61})
    assert points(run, "A", "MEN").low < points(run, "baseline", "MEN").value
    gap = difference(run, "A", "baseline", "MEN")
    assert gap.value == pytest.approx(1)
    assert 0.6 < gap.low < 1 < gap.high < 1.4


@pytest.mark.parametrize(
    ("pair", "partition", "in_its_text"),
    [
        (("A", "baseline"), 0, (1.73, 5.74, 1.44)),
        (("IR", "A"), 0, (-0.33, 0.71, -1.35)),
        (("BFR", "FR"), 0, (-2.08, 1.23, -0.61)),
        (("BA", "A"), 1, (-2.04, -0.24, -2.16)),
        (("BFR", "FR"), 1, (-1.49, 3.97, -0.58)),
        (("SA", "A"), 0, (-2.36, -2.98, -0.94)),
        (("SA", "A"), 1, (-1.77, -4.65, -1.84)),
        (("SFR", "FR"), 0, (-1.7, 4.77, -2.76)),
        (("SFR", "FR"), 1, (0.39, 1.62, 0.43)),
        (("SA+G", "SA"), 0, (5.32, 9.36, 0.2)),
        (("SA+G", "SA"), 1, (5.09, 10.39, 1.44)),
    ],
)
def test_the_copied_tables_give_the_differences_that_the_paper_states(pair, partition, in_its_text):
    [claim] = [claim for claim in CLAIMS if (claim.space, claim.other) == pair]
    claimed = [claim.claimed(partition, name)[0] for name in published.BENCHMARKS]
    assert claimed == pytest.approx(in_its_text)


def test_each_run_stands_beside_its_own_partition_in_either_report(scored):
    first = scored({"SA": 60, "SA+G": 65.3})
    second = scored({"SA": 60, "SA+G": 60.05}, name="second")
    table = claims_table(Report([], first, second))
    assert table == claims_table(Report([], second, first, peer_is_first=True))
    [row] = rows_of(table)
    assert row[3::3] == ["+5.32", "+5.09"]
    assert row[5::3] == ["as large as claimed", "not found"]
    assert "A − baseline" in table.notes[-1]


def test_a_verdict_is_on_the_claim_where_the_papers_own_figure_denies_it(scored):
    [row] = rows_of(claims_table(Report([], scored({"SA": 25, "SFR": 20}, ["SimLex-999"]))))
    assert (row[3], row[5]) == ("−1.64", "opposite")


def test_few_pairs_and_equal_spaces_get_no_verdict(scored):
    few = Report([], scored({"baseline": 10, "A": 60, "pooled": 70}, pairs=11))
    assert rows_of(claims_table(few))[0][-1] == "too few pairs"
    assert rows_of(controls_table(few))[0][-1] == "too few pairs"
    assert "decide nothing" in finding(few)[0]
    same = Report([], scored({"SA": 60, "SA+G": 60}, noise=0))
    assert rows_of(claims_table(same))[0][-1] == "same scores"


def test_controls_count_men_once(scored):
    run = scored({"SA": 60, "top": 63, "random (mean)": 57}, ["MEN", "MEN-dev", "RG-65"])
    rows = rows_of(controls_table(Report([], run)))
    assert [row[-1] for row in rows] == ["lower on 2 of 2", "higher on 2 of 2"]


def test_a_peer_with_other_benchmarks_changes_no_comparison(scored):
    alone = Report([], scored({"baseline": 60, "A": 62, "FR": 61, "pooled": 70}))
    joined = replace(alone, peer=scored({"baseline": 1, "A": 2}, ["other"], "second"))
    for tables in (claims_table, controls_table, lambda report: list(paper_tables(report))):
        assert tables(joined) == tables(alone)


def test_tables_repeat_the_papers_contradiction_and_say_so(full_report):
    tables = {table.name: table for table in paper_tables(full_report)}
    assert rows_of(tables["table-09"])[0][-1] == "25.92"
    assert rows_of(tables["table-10"])[4][-1] == "25.29"
    assert "25.92 in Table 9" in tables["table-10"].notes[-1]


@pytest.mark.parametrize(
    ("anchored", "expected"),
    [(70, "It is above the baseline"), (60.05, "not clearly different from the baseline")],
)
def test_the_finding_claims_only_what_the_interval_shows(scored, anchored, expected):
    line = finding(Report([], scored({"baseline": 60, "anchored": anchored})))[0]
    assert "anchored (1,000 dimensions) has the highest score" in line
    assert expected in line


def test_the_finding_admits_a_tie_and_a_peer_that_disagrees(scored):
    run = scored({"baseline": 60, "SA+Gc": 63, "pooled": 70, "anchored": 70.05})
    lines = finding(Report([], run, scored({"baseline": 60, "SA+Gc": 55}, name="second")))
    assert "Its lead over pooled is within the noise" in lines[0]
    assert "is above the baseline: +3.00" in lines[1]
    assert "“second” it is below it: −5.00" in lines[1]
    assert "+5.47 on ukWaC1" in lines[1]


def test_the_finding_tells_what_annealing_does_in_the_peer_too(scored):
    costs = [
        {"parent": "A", "search": search, "trained": cost, "untrained": None}
        for search, cost in (("swarm", 200.0), ("annealing", 126.0))
    ]
    run, peer = (scored({"BA": 60, "BA-annealed": n}, name=f"run{n}") for n in (62, 59))
    (line,) = [
        each for each in finding(Report([], run, peer, costs=costs)) if "annealing r" in each
    ]
    assert "reaches 0.63 of the swarm's cost. That changes MEN by +2.00" in line
    assert "in the run “run59” by −1.00" in line


def test_the_finding_sets_the_common_golden_words_against_chance(full_report):
    assert "The peer has 2 of them too, where chance gives 2 (" in " ".join(finding(full_report))
