"""Each lesson's notebook runs from top to bottom in a real kernel, in its quick form, and makes sense."""

import ast
import runpy

import jupyter_client
import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from yards import EXAMPLES

TINY_OPTIMUM = 21
MAKER = runpy.run_path(str(EXAMPLES / "make_notebooks.py"))
MEAN_OF_TWO = "sum(solve(case.instance, {}).makespan for case in load_set('{}')[:2]) / 2"


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """One for all the lessons, so that torch and the compiled code are loaded once."""
    manager = jupyter_client.KernelManager()
    manager.start_kernel(
        cwd=tmp_path_factory.mktemp("lessons"), extra_arguments=["--HistoryManager.enabled=0"]
    )
    yield manager
    manager.shutdown_kernel(now=True)


@pytest.fixture
def run(kernel, tmp_path):
    """Run cells in a clean namespace. Give their outputs, and then the values of some expressions."""

    def run(cells, *expressions):
        before = (
            "%reset -f\nimport sys, tempfile\nsys.argv = ['lesson', '--quick']\n"
            f"sys.path.append({str(EXAMPLES)!r})\ntempfile.tempdir = {str(tmp_path)!r}\ndel sys, tempfile"
        )
        after = f"from yard_bench import load_set, solve\nprint([{', '.join(expressions)}])"
        notebook = nbformat.v4.new_notebook(
            cells=list(map(nbformat.v4.new_code_cell, [before, *cells, after]))
        )
        client = NotebookClient(notebook, km=kernel)
        try:
            client.execute()
        finally:
            client.kc.stop_channels()
        *others, last = notebook.cells
        values = "".join(output.text for output in last.outputs)  # The kernel may send one print in pieces.
        return [output for cell in others for output in cell.outputs], *ast.literal_eval(values)

    return run


def lesson(number):
    (path,) = EXAMPLES.glob(f"{number:02}_*.ipynb")
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def printed(outputs):
    return "".join(output.get("text", "") for output in outputs)


def shown(outputs, kind):
    return [each.data[kind] for each in outputs if each.output_type == "execute_result" and kind in each.data]


@pytest.mark.parametrize("script", MAKER["LESSONS"], ids=lambda script: script.stem)
def test_a_notebook_is_up_to_date_and_has_exercises(script):
    notebook = script.with_suffix(".ipynb").read_text("utf-8")
    assert notebook == MAKER["notebook_of"](script), "run: python examples/make_notebooks.py"
    assert "## Exercises" in notebook


def test_the_install_cell_installs_only_what_is_missing_and_only_from_the_source(run, tmp_path):
    def commands(source, installed):
        cell = MAKER["INSTALL"].replace('SOURCE = ""', f"SOURCE = {source!r}").replace("%pip", "%pretend_pip")
        pretend = "given = []\nget_ipython().register_magic_function(given.append, 'line', 'pretend_pip')"
        return run(
            [pretend, cell if installed else cell.replace('name="yard-env"', 'name="absent"')], "given"
        )[1]

    (archive := tmp_path / "my yard.zip").touch()
    assert commands("", installed=True) == []
    assert commands(str(archive), installed=False) == [f'install "yard-env[agents] @ {archive.as_uri()}"']
    with pytest.raises(CellExecutionError, match="'yard-env' is no folder, file or URL"):
        commands("yard-env", installed=False)


def test_a_lesson_also_runs_as_a_script(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["lesson", "--quick"])
    results = runpy.run_path(str(EXAMPLES / "03_write_a_rule.py"), run_name="__main__")["results"]
    assert results.to_text() in capsys.readouterr().out


def test_a_librarys_model_is_trained_saved_and_compared(run):
    outputs, in_table, played = run(
        lesson(1), "results.row('mine').makespan", MEAN_OF_TWO.format("model", "rail")
    )
    assert in_table == played
    assert "Training: 100%" in printed(outputs) and f">{played:.1f}</td>" in shown(outputs, "text/html")[0]


def test_rewards_sum_to_minus_the_makespan_and_pictures_are_drawn(run):
    files = "sorted(path.name for path in folder.iterdir())"
    outputs, total_reward, makespan, offered, legal, names = run(
        lesson(2), "total_reward", "info['makespan']", "offered", "legal", files
    )
    assert total_reward == -makespan
    assert offered and set(offered) < set(legal)
    assert names == ["diagram.png", "replay.gif"]
    assert shown(outputs, "image/png") and "data:image/gif" in shown(outputs, "text/html")[-1]


def test_the_rules_finish_every_yard_and_the_mended_one_is_better(run):
    _, means = run(lesson(3), "{row.policy: row.objective for row in results.summary}")
    assert means["own_side"] < 0.8 * means["nearest"]
    assert means["outside_in"] < 0.8 * means["nearest"]


def test_q_learning_closes_in_on_the_optimum_from_both_sides(run):
    _, handling, expected, best = run(lesson(4), "handling", "expected", "best")
    assert handling < expected <= TINY_OPTIMUM <= best


def test_ppo_does_better_than_random_play(run):
    _, makespans = run(lesson(5), "makespans")
    assert makespans["ours"] < makespans["random"]


def test_each_reward_gives_a_network_that_runs_on_every_kind_of_yard(run):
    (outputs,) = run(lesson(6))
    assert [line.count("%") for line in printed(outputs).splitlines()[-6:]] == [3] * 6


def test_the_set_network_is_trained_and_compared_on_ports(run):
    first = "solve(load_set('port')[0].instance, OptionsPolicy({})).makespan"
    _, in_table, played, trained, untrained = run(
        [*lesson(7), "untrained = train(updates=0)"],
        "results.row('mine').makespan",
        MEAN_OF_TWO.format("OptionsPolicy(network)", "port"),
        first.format("network"),
        first.format("untrained"),
    )
    assert in_table == played
    assert trained < 0.8 * untrained


def test_foresight_improves_on_the_base_policy_and_forks_do_not_share_it(run):
    _, days = run(lesson(8), "{name: own.tolist() for name, own in turn_times.items()}")
    assert all(ahead < base for ahead, base in zip(days["foresight"], days["base_policy"], strict=True))
    assert days["one_fork"] != days["foresight"]
