"""What training with road trucks and on retrieval yards adds: siblings, defaults, columns and folders."""

import numpy as np
import pytest
import torch

from yard_agents import Dispatcher, DispatcherSearch, Settings, train
from yard_agents.options.columns import USUAL_COLUMNS, columns_for, names_of, weights_for
from yard_agents.options.learner import OptionsLearner
from yard_agents.options.network import OptionsNetwork, packed
from yard_agents.options.rollouts import Rollout, advantages_of
from yard_agents.storage import load_network
from yard_baselines.rules import Priority
from yard_env import BatchedYardEnv, InputError, check, generate, measure
from yard_env.sim import Shape
from yards import random_motion

DAY = {"calls": 30, "day": 700}


def test_what_siblings_share_at_the_same_time_is_no_advantage():
    # Both lose 6 between ticks 2 and 3, in different steps. The first also gains 1 in its last step.
    rewards = np.array([[0, 0], [-6, 0], [0, -6], [1, 0]], float)
    progress = np.array([[2, 1], [1, 1], [1, 1], [1, 2]], float)
    zeros = np.zeros((4, 2))
    rollout = Rollout({}, None, None, np.zeros((5, 2)), rewards, zeros, zeros > 0, progress)
    found = advantages_of(rollout, np.zeros(2), gae_lambda=0, siblings=2)
    assert found == pytest.approx(np.array([[0, 0], [0, 0], [0, 0], [1, -1]]), abs=1e-6)


def test_siblings_begin_each_rollout_alike_and_then_part():
    settings = Settings(envs=8, siblings=4, batch=64).for_options()
    (learner := OptionsLearner([{"recipe": "gate", **DAY}], settings, "cpu", 1)).begin(
        np.random.default_rng(0)
    )
    for _ in range(2):
        values = learner._actors[0].collect(12).values
        assert [len(set(group)) for group in (values[0, :4], values[0, 4:], values[0])] == [1, 1, 2]
        assert len(set(values[-1])) > 2


def test_road_trucks_have_their_own_defaults_which_give_way_to_a_number_of_environments():
    assert (Settings().for_options(road_trucks=True).siblings, Settings().for_options().siblings) == (8, None)
    assert Settings(envs=12, batch=64).for_options(road_trucks=True).siblings is None
    with pytest.raises(InputError, match="siblings: found 5; it must divide envs"):
        Settings(siblings=5)


def test_weights_give_the_same_scores_in_a_wider_layout():
    narrow, wide = (
        columns_for(Shape(1, 1, 1, False, trolley=True)),
        columns_for(Shape(1, 1, 1, False, gate=True, trolley=True)),
    )
    network, widened = OptionsNetwork(narrow, 8), OptionsNetwork(wide, 8)
    widened.load_state_dict(weights_for(network.state_dict(), narrow, wide))
    batch = BatchedYardEnv(2, "gate", options=True, dig_ahead=False, **DAY)
    seen = batch.reset(seed=0)[0]
    seen["options"] += np.random.default_rng(0).random(seen["options"].shape, np.float32)
    kept = [names_of(wide["options"]).index(name) for name in names_of(narrow["options"])]
    cut = seen | {
        "options": seen["options"][..., kept],
        "overall": seen["overall"][:, : USUAL_COLUMNS["overall"]],
    }
    for own, other in zip(
        network(packed(cut, batch.action_masks())), widened(packed(seen, batch.action_masks())), strict=True
    ):
        assert torch.allclose(own, other, atol=1e-5)


def test_one_run_can_mix_yards_that_show_different_columns_and_start_from_narrower_weights(tmp_path, quick):
    small = {"bays": 1, "rows": 4, "tiers": 3}
    yards = [
        {"sizes": DAY},
        {"recipe": "retrieval", "sizes": small},
        {"recipe": "stacks", "sizes": {"containers": 40}},
    ]
    train("Gate-v0", tmp_path, quick.replace(steps=256, width=None, yards=yards), start_from="port")
    assert load_network(tmp_path).columns == columns_for(Shape(1, 1, 1, False, gate=True, trolley=True))
    for yard in (generate("gate", **DAY), generate("retrieval", **small), generate("ship", containers=30)):
        check(yard, Dispatcher(tmp_path).solve(yard))


def test_a_run_reads_only_the_columns_that_it_is_given(tmp_path, quick):
    yards = [{"sizes": {"bays": 1, "rows": 4, "tiers": 3}}]
    train("Retrieval-v0", tmp_path, quick.replace(steps=256, yards=yards, columns=["gap", "carry"]))
    network = load_network(tmp_path)
    read = (network.option.weight.abs().sum(0) + network.skip.weight.abs()[0]).nonzero()[:, 0]
    assert {names_of(network.columns["options"])[column] for column in read} == {"gap", "carry"}
    assert not network.summarise.weight[:, network.width :].any()
    with pytest.raises(InputError, match="columns: unknown column 'gaps'; did you mean 'gap'"):
        Settings(columns=["gaps"])


def test_a_run_can_train_on_a_folder_of_yards(tmp_path, quick):
    settings = quick.replace(steps=128, validation_yards=2, yards=[{"folder": str(tmp_path)}])
    with pytest.raises(InputError, match=r"holds no \.json file"):
        train("Stacks-v0", tmp_path / "run", settings)
    yards = [generate("stacks", seed, containers=40) for seed in range(2)]
    for yard in yards:
        yard.save(tmp_path / f"{yard.name}.json")
    best = train("Stacks-v0", tmp_path / "run", settings).best
    assert best.objective == np.mean([Dispatcher(tmp_path / "run").solve(yard).makespan for yard in yards])


def test_the_shipped_dispatchers_play_every_kind_of_yard():
    for seed in range(80):
        yard = random_motion(seed)
        for policy in (Dispatcher(), DispatcherSearch(states=20)):
            check(yard, policy.solve(yard, seed=seed))


@pytest.mark.parametrize(("recipe", "count"), [("gate", 20), ("port-gate", 30), ("retrieval", 8)])
def test_the_shipped_dispatcher_is_under_priority(recipe, count):
    yards = [generate(recipe, 3_000_000 + seed) for seed in range(count)]
    own, rule = (
        sum(measure(y, policy.solve(y)).objective for y in yards) for policy in (Dispatcher(), Priority())
    )
    assert own < rule
