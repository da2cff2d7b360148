"""The recipe `retrieval` draws full blocks in which every container has a turn of its own."""

import gymnasium as gym
import numpy as np
import pytest

from yard_env import InputError, generate


@pytest.fixture(scope="module")
def yards():
    return [generate("retrieval", seed) for seed in range(80)]


def turns(stack):
    return list(map(int, stack.containers))


def test_each_seed_draws_its_bays_and_tiers(yards):
    assert {yard.bays for yard in yards} == set(range(1, 11))
    assert {(yard.stacking.rows, yard.stacking.tiers) for yard in yards} == {(16, 6), (16, 8)}


def test_a_size_that_is_given_is_not_drawn():
    sizes = {
        (yard.bays, yard.stacking.tiers) for yard in (generate("retrieval", n, bays=20) for n in range(8))
    }
    assert sizes == {(20, 6), (20, 8)}
    assert {generate("retrieval", n, bays=(2, 3), tiers=7).containers for n in range(8)} == {166, 249}


def test_74_per_cent_of_the_slots_hold_a_container_that_leaves_in_a_turn_of_its_own(yards):
    for yard in yards:
        order = list(range(1, round(0.74 * yard.bays * 16 * yard.stacking.tiers) + 1))
        assert [(int(tour.type), tour.count) for tour in yard.load_plan] == [(turn, 1) for turn in order]
        assert sorted(turn for stack in yard.stacks for turn in turns(stack)) == order


def test_the_crane_has_real_times_and_starts_at_the_first_containers_bay(yards):
    for yard in yards:
        assert [crane.start for crane in yard.cranes] == [s.bay for s in yard.stacks if "1" in s.containers]
    assert (yard.tick_seconds, yard.handling_time, yard.stacking.rehandle_time) == (0.1, 300, 300)
    assert dict(yard.motion) == {"bay_time": 35, "stop_time": 400, "row_time": 12} and not yard.digs_ahead


def test_stacks_are_in_random_order_unless_they_are_upside_down(yards):
    def rises(yards):
        return np.concatenate([np.diff(turns(stack)) > 0 for yard in yards for stack in yard.stacks])

    assert rises(yards).mean() == pytest.approx(0.5, abs=0.01)
    assert rises(generate("retrieval", seed, upside_down=1) for seed in range(5)).all()


@pytest.mark.parametrize("env_id", ["YardCrane/Retrieval-v0", "YardCrane/RetrievalOptions-v0"])
def test_a_batch_plays_the_yards_of_single_environments_whatever_their_sizes(env_id):
    batch, singles = gym.make_vec(env_id, 4), [gym.make(env_id) for _ in range(4)]
    batch.reset(seed=0)
    for seed, single in enumerate(singles):
        single.reset(seed=seed)
        assert single.unwrapped.instance == generate("retrieval", seed)
    assert len({single.unwrapped.instance.bays for single in singles}) > 1
    for _ in range(50):
        actions = [single.unwrapped.action_masks().nonzero()[0][-1] for single in singles]
        observations, rewards, *_ = batch.step(np.array(actions))
        seen = gym.vector.utils.iterate(batch.observation_space, observations)
        for single, action, observation, reward in zip(singles, actions, seen, rewards, strict=True):
            expected = single.step(action)
            np.testing.assert_equal(observation, expected[0])
            assert reward == pytest.approx(expected[1])


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"containers": 100}, "containers: has no effect with retrieve"),
        ({"types": 3}, "types: has no effect with retrieve"),
        ({"sub_tours": 20}, "sub_tours: has no effect with retrieve"),
        ({"fill": 0.5}, "fill: has no effect with retrieve"),
        ({"quay": {}}, "retrieve: not allowed with quay"),
        ({"quay_cranes": 2}, "retrieve: not allowed with quay"),
        ({"calls": 10}, "retrieve: not allowed with quay"),
        ({"retrieve": 1.5}, "retrieve"),
        ({"bays": 100}, "use at most 5,000"),
        ({"recipe": "large", "retrieve": 0.5}, "retrieve: has no effect without rows"),
        ({"recipe": "stacks", "upside_down": 1}, "upside_down: has no effect without retrieve"),
    ],
)
def test_sizes_that_do_not_go_with_retrieve_are_refused(sizes, message):
    with pytest.raises(InputError, match=message):
        generate(**{"recipe": "retrieval"} | sizes)
