"""`yard fleet`."""

import pytest

from yard_bench import solve
from yard_bench.cli.app import main
from yard_bench.fleet import study


def test_an_own_crane_serves_only_its_own_quay_crane():
    yard = study.sorted_port(0, cranes=2)
    assert (yard.containers, len(yard.cranes), len(yard.load_plan)) == (360, 8, 32)
    for k, crane in enumerate(solve(yard, "priority").cranes):
        assert {yard.load_plan[lift.sub_tour - 1].quay_crane for lift in crane.lifts} == {k // 2 + 1}


def test_it_prints_each_fleet_and_draws_them(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["fleet", "--yards", "1", "--out", str(tmp_path / "fleet.png")])
    rows = {line.split()[0]: line.split()[1:] for line in capsys.readouterr().out.splitlines() if line}
    assert int(rows["2"][0]) > int(rows["4"][3]) > 90 * 31 and "sorted," in rows
    assert (tmp_path / "fleet.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("option", [["--yards", "0"], ["--out", "fleet.gif"], ["--policy", "sweep"]])
def test_a_bad_option_is_refused(option):
    with pytest.raises(SystemExit, match="2"):
        main(["fleet", *option])
