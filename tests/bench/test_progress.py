"""A long solve says how far it has got."""

import pytest

from yard_baselines.rules import Greedy, Random, Sweep
from yard_bench.workers.progress import ItemProgress, tracked
from yard_env import generate
from yard_env.base.progress import report, watching


@pytest.mark.parametrize(("policy", "containers"), [(Random, 400), (Greedy, 9_000), (Sweep, 9_000)])
def test_a_long_episode_reports_its_share_as_it_goes(policy, containers):
    shares = []
    with watching(shares.append):
        policy().solve(generate("buffer", containers=containers))
    report(0)
    assert len(shares) >= 2 and shares == sorted(shares) and 0 < shares[0] < 0.5 < shares[-1] <= 1


def test_the_bar_shows_a_fresh_report_or_else_the_time_limit():
    now = 0.0
    limited, unlimited = ItemProgress(10, lambda: now), ItemProgress(None, lambda: now)
    limited.update(0.1)
    assert limited.render() == ""
    now = 3.0
    assert (limited.render(), unlimited.render()) == ("3 of 10 s", "")
    limited.update(0.25)
    assert limited.render() == "25% of the containers"
    limited.restart()
    assert limited.render() == ""


def test_the_bar_hears_the_reports_of_its_items(monkeypatch):
    heard = []
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setattr(ItemProgress, "update", lambda _, share: heard.append(share))
    for share in tracked([0.2, 0.4], "Solving", 2):
        report(share)
    report(0.6)
    assert heard == [0.2, 0.4]
