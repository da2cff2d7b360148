"""A stable-baselines3 model plays as it did in training, or is refused; and no file runs code unasked."""

import base64
import io
import json
import os
import pickle
import re
import warnings
import zipfile
from collections import OrderedDict

import gymnasium as gym
import numpy as np
import pytest
import torch
from sb3_contrib import ARS, QRDQN, TRPO, MaskablePPO, RecurrentPPO
from sb3_contrib.common.maskable.buffers import MaskableRolloutBuffer
from stable_baselines3 import A2C, DQN, PPO
from stable_baselines3.common.callbacks import CheckpointCallback
from stable_baselines3.common.torch_layers import FlattenExtractor
from stable_baselines3.common.vec_env import DummyVecEnv, VecFrameStack, VecMonitor, VecNormalize

from yard_agents import CandidatePolicy
from yard_bench import compare, load_policy, solve
from yard_bench.classroom.submissions import submissions
from yard_bench.policies.models.archive import Archive
from yard_bench.policies.models.files import statistics_file
from yard_env import ENV_IDS, InputError, YardVecEnv, generate
from yard_env.envs.fitting import is_unscaled, shape_for
from yard_env.envs.origin import ATTRIBUTE, Origin
from yard_env.sim import Shape
from yards import network_for

RAIL = "YardCrane/Rail-v0"
SHORT = "YardCrane/RailShortlist-v0"
SIZES = {"bays": 9, "containers": 14, "types": 3, "sub_tours": 4}
YARD = generate("large", 7, **SIZES | {"bays": 8, "sub_tours": 3})  # Smaller than the spaces.
BRIEFLY = {
    PPO: {"n_steps": 8, "batch_size": 8, "n_epochs": 1},
    MaskablePPO: {"n_steps": 8, "batch_size": 8, "n_epochs": 1},
    RecurrentPPO: {"n_steps": 8, "batch_size": 8, "n_epochs": 1},
    TRPO: {"n_steps": 8, "batch_size": 8},
    DQN: {"buffer_size": 100},
    QRDQN: {"buffer_size": 100},
    ARS: {"n_delta": 1, "zero_policy": False},
}


def envs(env_id=RAIL, copies=2, **arguments):
    return YardVecEnv(env_id, copies, **SIZES | arguments)


def trained(algorithm=PPO, env=None, policy="MlpPolicy", **policy_kwargs):
    """A model after a few steps, whose weights are stirred so that its actions follow what it sees."""
    settings = BRIEFLY.get(algorithm, {})
    model = algorithm(policy, env or envs(), seed=0, policy_kwargs=policy_kwargs, **settings).learn(16)
    with torch.no_grad():
        for weights in model.policy.parameters():
            weights.normal_(std=0.5)
    return model


def played(model, env_id=RAIL, yard=YARD, **arguments):
    """The schedule that stable-baselines3's own `predict` gives in the environment of the training."""
    env, normaliser, state = gym.make(env_id, **SIZES | arguments), model.get_vec_normalize_env(), None
    observation, info = env.reset(seed=0, options={"instance": yard})
    while not env.unwrapped.done:
        masks = {"action_masks": info["action_mask"]} if isinstance(model, MaskablePPO) else {}
        shown = normaliser.normalize_obs(observation) if normaliser else observation
        action, state = model.predict(shown, state, deterministic=True, **masks)
        observation, _, _, _, info = env.step(action)
    return env.unwrapped.schedule().cranes, info["illegal_actions"]


def solved(policy, yard=YARD, **options):
    schedule = solve(yard, policy, **options)
    return schedule.cranes, schedule.illegal_actions or 0


def rewritten(source, target, **members):
    """A copy of an archive, in which functions change some members."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, members.get(name.removesuffix(".pth"), bytes)(old.read(name)))
    return target


def with_data(**entries):
    return lambda text: json.dumps(json.loads(text) | entries)


def saved_by_torch(value):
    torch.save(value, buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    trained().save(path := tmp_path_factory.mktemp("models") / "mine.zip")
    return path


@pytest.mark.parametrize(
    ("algorithm", "policy", "arguments", "policy_kwargs"),
    [
        (PPO, "MlpPolicy", {}, {}),
        (PPO, "MlpPolicy", {}, {"net_arch": {"pi": [7, 5], "vf": []}, "activation_fn": torch.nn.ELU}),
        (PPO, "MultiInputPolicy", {"dict_observation": ("a", "b")}, {"share_features_extractor": False}),
        (A2C, "MlpPolicy", {}, {"net_arch": [12]}),
        (TRPO, "MlpPolicy", {}, {}),
        (DQN, "MlpPolicy", {}, {}),
        (QRDQN, "MultiInputPolicy", {"dict_observation": True}, {"n_quantiles": 5}),
        (MaskablePPO, "MlpPolicy", {}, {}),
        (MaskablePPO, "MultiInputPolicy", {"dict_observation": True}, {}),
        (RecurrentPPO, "MlpLstmPolicy", {}, {"lstm_hidden_size": 8}),
        (ARS, "LinearPolicy", {}, {}),
        (PPO, "MlpPolicy", {"env_id": SHORT}, {}),
        (DQN, "MultiInputPolicy", {"env_id": SHORT, "dict_observation": True}, {}),
        (MaskablePPO, "MlpPolicy", {"env_id": SHORT}, {}),
        (PPO, CandidatePolicy, {"env_id": SHORT}, {}),
        (A2C, CandidatePolicy, {"env_id": SHORT, "dict_observation": True}, {"width": 8}),
        (MaskablePPO, CandidatePolicy, {"env_id": SHORT}, {}),
        (MaskablePPO, CandidatePolicy, {}, {"width": 8}),
        (PPO, CandidatePolicy, {}, {"width": 8}),
    ],
)
def test_a_model_plays_as_in_training_from_memory_and_from_weights_alone(
    algorithm, policy, arguments, policy_kwargs, folder, monkeypatch
):
    model = trained(
        algorithm, envs(copies=1 if algorithm is ARS else 2, **arguments), policy, **policy_kwargs
    )
    model.save("mine")
    wanted = played(model, **arguments)
    monkeypatch.delattr(pickle, "loads")
    loaded = load_policy("mine.zip")
    assert solved(loaded) == solved(loaded) == solved(model) == wanted


@pytest.mark.parametrize(
    ("env_id", "recipe", "sizes"),
    [
        ("YardCrane/Quay-v0", "quay", {}),
        ("YardCrane/Port-v0", "port", {"cranes": 2, "quay_cranes": 2, "rows": 3, "tiers": 3}),
    ],
)
def test_a_model_of_another_problem_plays_too(env_id, recipe, sizes, folder):
    model, yard = trained(MaskablePPO, envs(env_id, **sizes)), generate(recipe, 3, **SIZES | sizes)
    model.save("mine.v2")
    assert solved("mine.v2", yard) == played(model, env_id, yard, **sizes)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        *((name, {}) for name in ("Rail", "TwoBlock", "Buffer", "DRMG", "Quay", "Stacks", "Ship", "Port")),
        ("Quay", {"bays": 40}),  # The spaces of Rail-v0.
        ("Rail", {"sub_tours": 23}),
        ("Rail", {"cranes": 8}),  # The spaces of the last.
    ],
)
def test_any_one_observation_tells_the_shape_and_a_stack_of_them_tells_none(name, sizes):
    env = gym.make(f"YardCrane/{name}-v0", containers=60, **sizes).unwrapped
    seen = [env.reset(seed=1)[0]]
    env.action_space.seed(0)
    while not env.done:
        seen.append(env.step(env.action_space.sample(env.action_masks()))[0])
    size, shape = len(seen[0]), env.simulation.shape
    for n in (0, 1, len(seen) // 2, len(seen) - 3):
        assert shape_for(size, shape.actions, seen[n][None]) == shape
        assert shape_for(2 * size, shape.actions, np.concatenate(seen[n : n + 2])[None]) is None


class WithMask(gym.ObservationWrapper):
    """A dict observation of the user's own, with its keys in any order."""

    def __init__(self, env, keys, order):
        super().__init__(env)
        self.keys, mask = keys, gym.spaces.Box(0, 1, (int(env.action_space.n),), np.int8)
        parts = list(zip(keys, (env.observation_space, mask), strict=True))
        self.observation_space = gym.spaces.Dict(OrderedDict(parts[::order]))

    def observation(self, vector):
        return dict(zip(self.keys, (vector, self.unwrapped.action_masks()), strict=True))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("keys", [("observation", "action_mask"), ("it's (a)", 'Box("b"): \\ é')])
def test_the_keys_of_a_dict_keep_their_order_and_their_letters(keys, order, folder):
    model = trained(env=WithMask(gym.make(SHORT, **SIZES), keys, order), policy="MultiInputPolicy")
    model.save("mine")
    assert solved("mine.zip") == solved(model) == played(model, SHORT, dict_observation=keys)


def test_masks_are_given_by_the_algorithm_whatever_its_buffer_is_called(folder):
    class Own(MaskableRolloutBuffer):
        """A buffer of the user's own."""

    for policy in ("MlpPolicy", CandidatePolicy):
        model = MaskablePPO(policy, envs(), rollout_buffer_class=Own, seed=0)
        model.save("mine")
        rewritten("mine.zip", "older.zip", data=with_data(rollout_buffer_class=None))
        assert solved("mine.zip", trust=policy is CandidatePolicy) == solved("older.zip") == played(model)
    with pytest.raises(InputError, match="its rollout_buffer_class is no standard one"):
        load_policy("mine.zip")


def test_spaces_tell_shapes_of_equal_sizes_apart_and_unmarked_ones_still_play(mine, folder):
    sizes = {"bays": 10, "sub_tours": 3, "types": 2, "containers": 14}
    PPO("MlpPolicy", gym.make("YardCrane/Quay-v0", **sizes)).save("untrained")
    yard = generate("quay", **sizes | {"bays": 8})
    where = load_policy("untrained.zip").played(yard)
    assert where.startswith(
        "as in YardCrane/Quay-v0 with bays=10, cranes=2, sub_tours=3, quay=True, unscaled"
    )
    assert solve(yard, "untrained.zip").makespan > 0

    unmarked = rewritten(mine, "unmarked.zip", data=lambda text: text.replace(ATTRIBUTE.encode(), b"other"))
    assert solved(unmarked) == solved(mine)
    assert "inferred to be for bays=9, cranes=2, sub_tours=4" in load_policy(unmarked).played(YARD)


def test_a_model_of_a_shortlist_plays_any_yard_and_in_an_environment_of_either_kind(folder):
    (model := trained(env=envs(SHORT))).save("mine")
    sizes = {"cranes": 2, "quay_cranes": 2, "rows": 3, "delay": {"probability": 0.3, "ticks": 5}}
    for env_id, yard in (
        (RAIL, generate("large", containers=40)),
        (SHORT, generate("port", **SIZES | sizes)),
    ):
        policy, env = load_policy("mine.zip"), gym.make(env_id, instance=yard)
        env.reset(seed=0)
        policy.reset(env)
        while not env.unwrapped.done:
            env.step(policy.act(env))
        assert env.unwrapped.schedule().cranes == solved(policy, yard)[0] == played(model, SHORT, yard)[0]


@pytest.mark.parametrize("env_id", [each for each in ENV_IDS if "Shortlist" in each])
def test_a_shortlists_observations_are_told_from_normalised_ones(env_id):
    env = VecNormalize(YardVecEnv(env_id, 1, containers=60))
    env.seed(0)
    env.reset()
    for step in range(100):
        normalised = env.step(np.array([step % 5]))[0]
        assert is_unscaled(env.get_original_obs()) and not is_unscaled(normalised)


def test_a_model_that_has_seen_nothing_fits_an_id_or_the_yard_itself():
    for arguments in ({}, {"instance": YARD}, {"recipe": None, "instance": YARD}):
        env = gym.make(RAIL, **arguments)
        shape = shape_for(*env.observation_space.shape, env.action_space.n, None, Shape.of(YARD))
        assert shape == env.unwrapped._interface.shape


@pytest.mark.parametrize(
    ("recipe", "sizes", "lack"),
    [
        ("large", {"bays": 10}, "10 bays, only for 9"),
        ("large", {"cranes": 3}, "3 cranes"),
        ("quay", {}, "a quay"),
    ],
)
def test_a_yard_that_does_not_fit_is_refused(mine, recipe, sizes, lack):
    with pytest.raises(InputError, match=rf"mine\.zip: its spaces have no room for {lack}"):
        solve(generate(recipe, **SIZES | sizes), mine)


@pytest.mark.parametrize(
    ("algorithm", "policy", "arguments"),
    [
        (PPO, "MlpPolicy", {}),
        (DQN, "MlpPolicy", {}),
        (DQN, "MlpPolicy", {"env_id": SHORT}),
        (A2C, "MultiInputPolicy", {"dict_observation": True}),
    ],
)
def test_a_normalised_model_plays_on_its_scale_or_not_at_all(algorithm, policy, arguments, folder):
    model = trained(algorithm, env := VecNormalize(envs(**arguments), clip_obs=3), policy)
    model.save("mine")
    with pytest.raises(InputError, match=r"under VecNormalize.*env\.save\('mine\.pkl'\)"):
        solve(YARD, "mine.zip", trust=True)
    for loaded in (algorithm.load("mine"), algorithm.load("mine", envs(**arguments))):
        with pytest.raises(InputError, match="under VecNormalize"):
            solve(YARD, loaded)
    env.save("mine.pkl")
    with pytest.raises(InputError, match=r"need mine\.pkl to be unpickled.*trust=True"):
        solve(YARD, "mine.zip")
    assert solved("mine.zip", trust=True) == solved(model) == played(model, **arguments)
    for other in (VecNormalize(envs(bays=10)), VecNormalize(envs(), norm_obs=False)):
        other.save("mine.pkl")
        with pytest.raises(InputError, match=r"other spaces|holds no VecNormalize"):
            solve(YARD, "mine.zip", trust=True)


def test_a_model_that_has_not_learnt_is_scaled_by_the_file_beside_it(folder):
    (env := VecNormalize(envs(SHORT))).reset()
    for _ in range(5):
        env.step(np.zeros(2, int))
    (model := PPO("MlpPolicy", env, seed=0)).save("mine")
    assert "unscaled (assumed)" in load_policy("mine.zip").played(YARD)
    env.save("mine.pkl")
    with pytest.warns(UserWarning, match=r"mine\.pkl, which cannot be checked"):
        assert solved("mine.zip", trust=True) == solved(model) == played(model, SHORT)


@pytest.mark.parametrize("env_id", [RAIL, "YardCrane/Port-v0", "YardCrane/PortShortlist-v0"])
def test_no_clipped_observation_passes_for_an_unscaled_one(env_id):
    env = VecNormalize(YardVecEnv(env_id, 1, containers=60), clip_obs=1.0)
    env.seed(0)
    env.reset()
    for _ in range(300):
        clipped = env.step(env.action_masks().argmax(axis=1))[0]
        assert is_unscaled(env.get_original_obs()) and not is_unscaled(clipped)


@pytest.mark.parametrize("env_id", [RAIL, SHORT])
@pytest.mark.parametrize("algorithm", [PPO, DQN])
def test_a_models_own_statistics_are_told_from_another_seeds(algorithm, env_id, folder):
    for seed in (0, 100):
        model = algorithm("MlpPolicy", env := VecNormalize(envs(env_id)), seed=seed, **BRIEFLY[algorithm])
        model.learn(96, CheckpointCallback(40, ".", f"run{seed}", save_vecnormalize=True)).save(f"run{seed}")
        env.save(f"run{seed}.pkl")
    for model, statistics in (("run0", "run0"), ("run0_80_steps", "run0_vecnormalize_80_steps")):
        with warnings.catch_warnings(action="error"):
            assert f"scaled by {statistics}.pkl, with" in load_policy(f"{model}.zip", trust=True).played(YARD)
        (folder / f"{statistics.replace('run0', 'run100')}.pkl").replace(f"{statistics}.pkl")
        with pytest.warns(UserWarning, match=rf"{statistics}\.pkl, which does not match"):
            assert "does not match" in load_policy(f"{model}.zip", trust=True).played(YARD)


@pytest.mark.parametrize("name", ["lr0.001", "lr0.001.zip", "a b,c+d=[e]:f.ZIP", "m_50_steps.zip"])
def test_the_advice_on_statistics_works_for_any_name(name, folder):
    (model := trained(env=VecNormalize(envs()))).save(name)
    with pytest.raises(InputError) as refusal:
        load_policy(name, trust=True)
    model.env.save(re.search(r"env\.save\('(.+)'\)", str(refusal.value))[1])
    assert solved(name, trust=True) == played(model)


def test_normalised_rewards_need_no_statistics(folder):
    (model := trained(env=VecNormalize(envs(), norm_obs=False))).save("mine")
    assert solved("mine.zip") == solved(model) == played(model)


@pytest.mark.parametrize(
    ("model", "statistics", "others", "found"),
    [
        ("run/Rail.zip", "run/Rail/vecnormalize.pkl", ["run/best_model.zip"], True),
        ("run/best_model.zip", "run/Rail/vecnormalize.pkl", ["run/Rail.zip"], True),
        ("run/rl_model_50_steps.zip", "run/Rail/vecnormalize.pkl", ["run/Rail.zip"], False),
        ("m_50_steps.zip", "m_vecnormalize_50_steps.pkl", ["m_90_steps.zip"], True),
        ("a.zip", "vec_normalize.pkl", [], True),
        ("a.zip", "vec_normalize.pkl", ["b.zip"], False),
    ],
)
def test_only_statistics_that_are_surely_a_models_own_are_found(model, statistics, others, found, write):
    model, statistics, *_ = (write(name, "") for name in (model, statistics, *others))
    assert statistics_file(model) == (statistics if found else None)


def wrapped(wrapper):
    return DummyVecEnv([lambda: wrapper(gym.make(RAIL, **SIZES))])


@pytest.mark.parametrize(
    "make",
    [
        lambda: VecFrameStack(envs(), 2),
        lambda: VecNormalize(VecFrameStack(envs(), 2)),
        lambda: VecFrameStack(VecNormalize(envs()), 2),
        lambda: wrapped(lambda env: gym.wrappers.FrameStackObservation(env, 2)),
        lambda: wrapped(gym.wrappers.NormalizeObservation),
        lambda: wrapped(lambda env: gym.wrappers.TransformObservation(env, np.tanh, None)),
        lambda: VecFrameStack(envs(SHORT), 2),
        lambda: gym.make("CartPole-v1"),
    ],
)
def test_a_model_that_saw_through_another_wrapper_is_refused(make, folder):
    (model := trained(env=make())).save("mine")
    if normaliser := model.get_vec_normalize_env():
        normaliser.save("mine.pkl")
    for source in ("mine.zip", model):
        with pytest.raises(InputError, match="trained through a wrapper"):
            solve(YARD, source, trust=True)


@pytest.mark.parametrize("algorithm", [PPO, DQN])
@pytest.mark.parametrize("outer", [VecNormalize, VecMonitor])
def test_neither_statistics_nor_a_dqns_own_record_hide_a_wrapper(algorithm, outer, folder):
    env = gym.make(SHORT, **SIZES)
    shifted = gym.wrappers.TransformObservation(env, lambda seen: seen - 0.5, env.observation_space)
    (model := trained(algorithm, outer(DummyVecEnv([lambda: shifted])))).save("mine")
    if normaliser := model.get_vec_normalize_env():
        normaliser.save("mine.pkl")
    for source in ("mine.zip", model):
        with pytest.raises(InputError, match="trained through a wrapper"):
            solve(YARD, source, trust=True)


def test_a_dqn_saved_again_without_its_last_observation_is_told_both_cures(folder):
    trained(DQN).save("first")
    DQN.load("first", envs()).save("again")
    with pytest.raises(InputError, match=r"env\.save\('again\.pkl'\).*without env="):
        solve(YARD, "again.zip")
    DQN.load("first").save("again")
    assert solved("again.zip") == solved("first.zip")


def test_a_network_of_ones_own_needs_trust(yard, folder):
    class Doubled(FlattenExtractor):
        def forward(self, observations):
            return 2 * observations

    (model := trained(features_extractor_class=Doubled)).save("mine")
    YARD.save("yard.json")
    ended = yard("solve", "yard.json", "--policy", "mine.zip")
    assert ended.code == 2 and re.search("mine.zip: its features_extractor_class .* --trust", ended.err)
    assert yard("solve", "yard.json", "--policy", "mine.zip", "--trust").code == 0
    assert solved("mine.zip", trust=True) == played(model)


class Marker:
    """Makes a folder when it is unpickled."""

    def __reduce__(self):
        return os.mkdir, ("unpickled",)


def test_no_pickle_in_a_file_is_run_without_trust(mine, folder):
    code = base64.b64encode(pickle.dumps(Marker())).decode()
    data = json.loads(zipfile.ZipFile(mine).read("data"))
    for key in ("policy_kwargs", "lr_schedule", "observation_space", "action_space", "_last_obs"):
        changed = with_data(**{key: data[key] | {":serialized:": code}})
        load_policy(rewritten(mine, "other.zip", data=changed))
    for members in (
        {"data": with_data(policy_class={":serialized:": code})},
        {"data": with_data(policy_kwargs={":serialized:": code, "activation_fn": "<class 'os.abort'>"})},
        {"policy": lambda _: saved_by_torch({"weights": Marker()})},
    ):
        with pytest.raises(InputError, match=r"trust=True|more than weights"):
            load_policy(rewritten(mine, "other.zip", **members))
    assert not (folder / "unpickled").exists()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"data": lambda text: text[:-9]}, "data is damaged"),
        ({"data": lambda _: "[1]"}, "data is damaged"),
        ({"data": lambda text: text.replace(b"'gymnasium.", b"'gym.")}, "saved by stable-baselines3 1.x"),
        ({"data": lambda text: text.replace(b'format\\": 1', b'format\\": 2')}, "upgrade yard-env"),
        ({"data": with_data(policy_class=None)}, "policy_class is damaged"),
        ({"data": with_data(policy_kwargs={"net_arch": [10**9]})}, "larger network"),
        ({"data": with_data(policy_kwargs={"net_arch": [3]})}, "describes another network"),
        ({"data": lambda _: bytes(2**26 + 1)}, "over the limit of 64 MB"),
        ({"policy": lambda content: content[:-99]}, "policy.pth is damaged"),
        ({"policy": lambda _: saved_by_torch({"a": torch.tensor(torch.nan)})}, "not finite"),
    ],
)
def test_a_damaged_or_huge_model_is_refused(mine, folder, members, message):
    with pytest.raises(InputError, match=rf"^other\.zip: .*{message}"):
        load_policy(rewritten(mine, "other.zip", **members))


def test_what_is_no_model_is_refused_and_one_that_was_packed_again_is_read(mine, folder):
    (folder / "cut.zip").write_bytes(mine.read_bytes()[:-50])
    (folder / "text.zip").write_text("version https://git-lfs")
    with (folder / "huge.zip").open("wb") as file:
        file.truncate(2**30)
    with zipfile.ZipFile("notes.zip", "w") as notes, zipfile.ZipFile("AGAIN.ZIP", "w") as again:
        notes.writestr("notes.txt", "")
        for name in ("data", "policy.pth"):
            again.writestr(f"mine/{name}", zipfile.ZipFile(mine).read(name))
    assert solved("AGAIN.ZIP") == solved(mine)
    for name, message in {
        "cut.zip": "is cut short",
        "text.zip": "the archive is damaged",
        "huge.zip": "over the limit of 64 MB",
        "notes.zip": "holds no stable-baselines3 model",
        "none.zip": "no such file",
        "cut": "did you mean 'cut.zip'",
    }.items():
        with pytest.raises(InputError, match=message):
            load_policy(name)


class Constant:
    def __init__(self, action):
        self.action = action

    def predict(self, observation):
        return self.action


def test_any_object_with_predict_plays_and_one_that_dithers_still_ends():
    class First:
        def predict(self, observation, action_masks):
            return action_masks.argmax(keepdims=True), None

    assert solved(First()) == solved(First) == solved(lambda env: env.action_masks().argmax())
    port = generate("port", **SIZES, cranes=2, quay_cranes=2, rows=3, tiers=3)
    for yard, verb in ((YARD, "park"), (port, "park"), (port, "dig"), (port, "move")):
        assert solve(yard, Constant(Shape.of(yard).action(verb))).illegal_actions
    with pytest.raises(InputError, match="action: found 999"):
        solve(YARD, Constant(999))
    with pytest.raises(InputError, match="action: found array"):
        solve(YARD, Constant(np.ones(3)))


def test_a_models_predict_stands_for_the_model_and_its_bare_network_is_warned_of():
    model = trained(env=VecNormalize(envs(SHORT)))
    assert solved(model.predict) == played(model, SHORT)
    with pytest.warns(UserWarning, match="VecNormalize.*give the model"):
        solve(YARD, model.policy)


def test_a_model_acts_only_in_an_environment_of_its_own_spaces(mine):
    policy, env = load_policy(mine), gym.make(RAIL, **SIZES)
    env.reset(seed=0, options={"instance": YARD})
    policy.reset(env)
    while not env.unwrapped.done:
        env.step(policy.act(env))
    assert env.unwrapped.schedule().cranes == solved(mine)[0]
    (env := gym.make(RAIL, instance=YARD)).reset()
    with pytest.raises(InputError, match="was trained with other spaces"):
        policy.reset(env)


def test_a_file_and_a_model_in_memory_make_a_row_in_worker_processes(folder):
    first, second = (trained(algorithm, VecNormalize(envs())) for algorithm in (PPO, DQN))
    first.save("first")
    first.env.save("first.pkl")
    results = compare([YARD, generate("large")], {"mine": ["first.zip", second]}, jobs=2, trust=True)
    assert [run.figures and run.figures.makespan for run in results.runs] == [
        *(solve(YARD, first).makespan, None, solve(YARD, second).makespan, None)
    ]
    assert "does not apply to" in str(results) and "illegal actions in 2 episodes" in str(results)


def test_a_student_may_hand_in_a_model(mine, write, folder):
    write("class/bob.zip", "")
    rewritten(mine, "class/ann.zip")
    handed_in = submissions(folder / "class")
    assert (handed_in.policies, [*handed_in.unusable]) == (
        {"ann": str(folder / "class/ann.zip")},
        ["bob.zip"],
    )


def test_a_dict_of_named_arrays_is_read_from_a_file_as_it_is_in_memory(folder):
    class Tables(gym.ObservationWrapper):
        def __init__(self, env):
            super().__init__(env)
            rows, overall = (gym.spaces.Box(-4.0, 4.0, shape) for shape in ((5, 3), (2,)))
            self.observation_space = gym.spaces.Dict([("rows", rows), ("overall", overall)])
            Origin("Tables", Shape.of(YARD), "large").mark(self.action_space)

    (model := PPO("MultiInputPolicy", Tables(gym.make(SHORT)))).save("mine")
    spaces = Archive((folder / "mine.zip").read_bytes()).spaces()
    observations, actions = spaces.build()
    assert (list(observations.items()), actions) == (
        list(model.observation_space.items()),
        model.action_space,
    )
    assert (spaces.origin.interface, spaces.main_key) == ("tables", "rows")
    with pytest.raises(InputError, match=r"shows no 'rows' of the shape \(5, 3\)"):
        spaces.arranged({"rows": np.zeros((4, 3)), "overall": np.zeros(2)}, np.ones(5))


OPTIONS = "YardCrane/RailOptions-v0"


@pytest.mark.parametrize("algorithm", [PPO, DQN, MaskablePPO])
@pytest.mark.parametrize("wrapper", [VecMonitor, VecNormalize])
def test_a_model_of_an_options_id_plays_as_in_training(algorithm, wrapper, folder):
    (model := trained(algorithm, env := wrapper(envs(OPTIONS)), "MultiInputPolicy")).save("mine")
    if wrapper is VecNormalize:
        with pytest.raises(InputError, match="under VecNormalize"):
            load_policy("mine.zip")
        env.save("mine.pkl")
    with warnings.catch_warnings(action="error"):
        loaded = load_policy("mine.zip", trust=wrapper is VecNormalize)
    assert solved(loaded) == solved(model) == played(model, OPTIONS)
    assert loaded.played(YARD).startswith(f"as in {OPTIONS}, ")
    with pytest.raises(InputError, match="no room for 3 cranes"):
        solve(generate("large", cranes=3), loaded)


@pytest.mark.parametrize("env_id", ["YardCrane/Gate-v0", "YardCrane/GateShortlist-v0"])
def test_a_model_of_a_gate_meets_the_same_trucks_and_one_of_the_rail_is_refused(env_id, mine, folder):
    sizes = {"containers": 0, "calls": 8, "day": 200, "window": 100, "stored": 40}
    yard = generate("gate", **SIZES | sizes)
    (model := trained(env=envs(env_id, **sizes))).save("gate")
    assert solved("gate.zip", yard) == played(model, env_id, yard, **sizes)
    with pytest.raises(InputError, match="it was trained without road trucks"):
        solve(yard, mine)


@pytest.mark.parametrize("env_id", ["YardCrane/Retrieval-v0", "YardCrane/RetrievalOptions-v0"])
@pytest.mark.parametrize("algorithm", [PPO, MaskablePPO])
def test_a_model_of_a_retrieval_id_plays_a_yard_of_any_drawn_size_as_in_training(env_id, algorithm, folder):
    (model := trained(algorithm, YardVecEnv(env_id, 2), network_for(env_id))).save("mine")
    yard, env = generate("retrieval", 5, bays=2, tiers=6), gym.make(env_id)
    observation, info = env.reset(seed=0, options={"instance": yard})
    while not env.unwrapped.done:
        masks = {"action_masks": info["action_mask"]} if algorithm is MaskablePPO else {}
        observation, *_, info = env.step(model.predict(observation, deterministic=True, **masks)[0])
    assert solved("mine.zip", yard) == (env.unwrapped.schedule().cranes, info["illegal_actions"])
