"""The statistics are the textbook's, and the tables show them whole."""

import csv
import re
import sys

import pytest
from scipy import stats

import small_port
from yard_bench import compare
from yard_bench.comparison.records import PORT_FIGURES, ComparedYard, Figures, Run, Summary
from yard_bench.comparison.results import Results
from yard_bench.comparison.statistics import summarise
from yard_env import MissingExtraError

GREEDY = [[100], [200], [300], [400]]


def results_of(objectives, **known):
    """Results from each policy's objectives, by yard and then by seed. None is a failure."""
    count = len(next(iter(objectives.values())))
    yards = [ComparedYard(set="rail", name=f"y{number}", **known) for number in range(count)]
    runs = [
        Run(set="rail", yard=yard.name, policy=policy, seed=seed, **_ending(value))
        for policy, by_yard in objectives.items()
        for yard, by_seed in zip(yards, by_yard, strict=True)
        for seed, value in enumerate(by_seed)
    ]
    summary = summarise(yards, runs, "greedy")
    return Results(version="0", baseline="greedy", seeds=[0], summary=summary, yards=yards, runs=runs)


def _ending(value):
    if value is None:
        return {"status": "failed", "problem": "boom"}
    figures = dict.fromkeys(Figures.model_fields.keys() - PORT_FIGURES, 1)
    figures |= {"objective": value, "makespan": 77, "peak_buffer": 13}
    return {"status": "solved", "seconds": 0.5, "figures": figures}


def test_the_interval_is_the_paired_t_interval_over_yards_with_seeds_averaged_first():
    row = results_of({"greedy": GREEDY, "new": [[80, 100], [190, 180], [300, 300], [420, 390]]}).row("new")
    low, high = stats.ttest_rel([90, 185, 300, 405], [100, 200, 300, 400]).confidence_interval()
    assert (row.difference - row.interval, row.difference + row.interval) == pytest.approx((low, high))
    assert (row.objective, row.difference_percent, row.wins, row.ties, row.paired) == (245, -2, 2, 1, 4)


def test_a_failure_takes_its_yard_out_of_both_sides_of_the_pairing():
    row = results_of({"greedy": GREEDY, "new": [[110, 110], [210, 210], [310, 310], [1, None]]}).row("new")
    assert (row.solved, row.paired, row.objective, row.difference, row.wins) == (3, 3, 210, 10, 0)


def test_one_yard_gives_no_interval_and_no_solved_yard_gives_no_figure():
    results = results_of({"greedy": [[100]], "new": [[90]], "bad": [[None]]})
    assert (results.row("new").difference, results.row("new").interval) == (-10, None)
    assert results.row("bad") == Summary(set="rail", policy="bad", yards=1, solved=0)
    assert "bad failed on y0: boom" in str(results)


def test_two_yards_give_an_interval_and_figures_keep_six_decimals():
    row = results_of({"greedy": [[1], [2]], "new": [[2], [5]]}, best_known=3).row("new")
    assert (row.interval, row.over_best_percent, row.seconds) == (12.706205, 16.666667, 0.5)


def test_a_baseline_of_0_gives_no_per_cent_and_a_loss_is_no_tie():
    row = results_of({"greedy": [[0], [0], [0]], "new": [[0], [1], [2]]}).row("new")
    assert (row.difference, row.difference_percent, row.wins, row.ties) == (1, None, 0, 1)


def test_gaps_are_means_over_yards_and_a_result_under_best_known_is_pointed_out():
    results = results_of({"greedy": [[100], [150]], "new": [[99], [100]]}, best_known=100, lower_bound=50)
    assert (results.row("greedy").over_best_percent, results.row("greedy").over_bound_percent) == (25, 150)
    assert re.findall(".* beat .*", str(results)) == ["new beat the best known on y0 (99 against 100)."]


def test_quay_yards_compare_on_the_objective_and_buffer_yards_show_the_buffer():
    text = str(results_of({"greedy": GREEDY}, quay=True, buffer=True))
    assert re.search(r"objective.*\n.*\ngreedy +250\.0", text)
    assert re.search(r"makespan +travel.* buffer\n.*\ngreedy +77\.0 .* 13\.0", text)


@pytest.mark.parametrize("name", ["sa", "sweep-search", "a/long/way/down/to/the/policy.py:WithALongName"])
def test_text_fits_80_columns_and_loses_no_figure(name):
    results = results_of({"greedy": GREEDY, name: [[123456.7], [8], [9], [10]]}, best_known=7, lower_bound=3)

    def figures(width):
        rows = (
            line.removeprefix(name) for line in results.to_text(width).splitlines() if line.startswith(name)
        )
        return "".join(rows).split()

    assert max(map(len, results.to_text().splitlines())) <= 80
    assert figures(80) == figures(1000) and "30870.9" in figures(80)


def test_names_stay_text_in_csv_and_markdown():
    results = results_of({"greedy": GREEDY, "=a|*b*": [[90]] * 4})
    row = list(csv.DictReader(results.to_csv().splitlines()))[1]
    assert (row["policy"], row["difference"]) == ("'=a|*b*", "-160.0")
    assert r"| =a\|\*b\* | 90.0 | -160.0 ± " in results.to_markdown()


def test_results_survive_a_round_trip(tmp_path):
    results = results_of({"greedy": GREEDY, "new": [[90], [None], [1], [2]]})
    results.save(tmp_path / "results.json")
    assert Results.load(tmp_path / "results.json") == results


def results_with(*figures):
    """Greedy's results on a yard for each of the figures."""
    yards = [ComparedYard(set="port", name=f"y{number}") for number in range(len(figures))]
    runs = [
        Run(set="port", yard=yard.name, policy="greedy", seed=0, status="solved", figures=own)
        for yard, own in zip(yards, figures, strict=True)
    ]
    summary = summarise(yards, runs, "greedy")
    return Results(version="0", baseline="greedy", seeds=[0], summary=summary, yards=yards, runs=runs)


def test_the_figures_of_a_port_are_means_over_the_yards_that_have_them():
    port = Figures.of(small_port.PORT, small_port.schedule())
    results = results_with(port, port.replace(quay_idle=[2], truck_wait=0), _ending(9)["figures"])
    row = results.row("greedy")
    assert (row.rehandles, row.rehandles_per_container, row.rehandling) == (1, 0.25, 0.666667)
    assert (row.quay_idle, row.truck_wait, row.seconds) == ((5, 5), 2, 0)
    assert re.search(
        r"QC 1 +QC 2\n.*container +ticks +idle +idle\n.*\ngreedy +0\.250 +2\.0 +5\.0 +5\.0\n", str(results)
    )
    runs = list(csv.DictReader(results.to_csv(runs=True).splitlines()))
    assert [(run["quay_idle_1"], run["quay_idle_2"]) for run in runs] == [("8", "5"), ("2", ""), ("", "")]
    assert results.to_csv().split()[0].endswith("per_container,rehandling,truck_wait,quay_idle_1,quay_idle_2")
    assert results.to_dict()["format"] == "yard-results/2"


def test_other_yards_show_nothing_of_a_port():
    results = results_of({"greedy": GREEDY})
    everything = str(results) + results.to_json() + results.to_csv() + results.to_csv(runs=True)
    assert not re.search("rehandl|truck|quay.idle|QC|yard-results/2", everything)


def test_one_reason_for_many_yards_is_given_once():
    text = compare("stacks", ["sweep"], first=5).to_text(1000)
    assert text.count("does not know rule 11") == 1 and "does not apply to any of the 5 yards" in text


def test_p_values_are_the_paired_t_tests_corrected_by_holm():
    others = {"a": [90, 185, 288, 391], "b": [99, 195, 290, 399], "c": [98, 195, 290, 399]}
    a, b, c = (stats.ttest_rel(each, [100, 200, 300, 400]).pvalue for each in others.values())
    assert a < c < b < 2 * c
    objectives = {name: [[value] for value in each] for name, each in others.items()}
    results = results_of({"greedy": GREEDY, **objectives, "one yard": [[1], [None], [None], [None]]})
    assert results.p_values() == pytest.approx({"a": 3 * a, "b": 2 * c, "c": 2 * c})


def test_no_difference_has_a_p_value_of_1_and_a_constant_one_of_0():
    results = results_of({"greedy": GREEDY, "same": GREEDY, "less": [[99], [199], [299], [399]]})
    assert results.p_values() == {"same": 1, "less": 0}


HOSTILE = r"[*]_a&b%c$d#e{f}~^\input<|>--"


def test_latex_holds_the_figures_and_names_stay_text():
    latex = results_of({"greedy": GREEDY, HOSTILE: [[90], [185], [288], [None]]}).to_latex()
    escaped = (
        r"{[}{*}{]}\_a\&b\%c\$d\#e\{f\}\textasciitilde{}\textasciicircum{}\textbackslash{}input"
        r"\textless{}\textbar{}\textgreater{}-{}-"
    )
    assert rf"{escaped} {{*}} & 187.7 & $-$12.3 $\pm$ 6.3 & $-$6.2 & 3/3 & 100.0 & 0.500 & 0.014 \\" in latex
    assert f"{escaped} failed on y3" in latex
    assert not re.search(r"\\input|(?<!\\)%|±", latex)


def test_a_data_frame_holds_numbers_and_names_as_they_are(monkeypatch):
    pytest.importorskip("pandas")
    results = results_of({"greedy": GREEDY, "=new": [[90], [185], [288], [391]]})
    table = results.to_dataframe().set_index("policy")
    assert table.loc["=new", ["objective", "p_value"]].tolist() == [238.5, results.p_values()["=new"]]
    assert table["over_best_percent"].dtype == table["difference"].dtype == float
    assert results.to_dataframe(runs=True).groupby("policy")["objective"].mean()["=new"] == 238.5
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(MissingExtraError, match="pip install pandas"):
        results.to_dataframe()
