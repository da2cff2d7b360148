# %% [markdown]
# # Lesson 8: Deciding under uncertainty
#
# So far the whole job was known at the start. At the *gate* it is not. Trucks come from the road, each to
# collect a container or to bring one, and nobody knows exactly when. The aim is a short *turn time*: the time
# from a truck's arrival until its container has been lifted.
#
# This lesson trains nothing. It is about three mistakes that are easy to make when the future is random:
# trusting one episode, letting a planner see the future, and looking only at the mean.

# %%
import sys

import gymnasium as gym
import numpy as np
from tqdm import trange

from yard_bench import solve
from yard_env import generate, measure

QUICK = "--quick" in sys.argv  # A very short run, only to see that everything works.
DAYS = 8 if QUICK else 100  # The number of days on which we compare two rules.
PLANNED_DAYS = 2 if QUICK else 20  # The same for the planners, which are slower.

# %% [markdown]
# ## What is hidden
#
# Each truck has booked a *window* of 500 ticks, and arrives at a random time within it. The policy knows all
# the windows. It learns a truck's real arrival only 10 ticks before, which is called the *notice*.
#
# We use one yard with 60 trucks throughout. The seed draws their arrivals, so each seed is another day.

# %%
yard = generate("gate", bays=12, stored=180, calls=60, day=1500, window=500, notice=10)
print("The windows of the first four trucks:", [call.window for call in yard.calls[:4]])
for seed in range(3):
    print(f"On day {seed} they arrive at", solve(yard, "fcfs", seed=seed).arrivals[:4])

# %% [markdown]
# ## One day can mislead
#
# We compare two rules. `fcfs`, first come first served, takes the trucks in order of arrival. `greedy` takes
# the truck that it can serve soonest. Both play the same days.

# %%
figures = {}
for rule in ("fcfs", "greedy"):
    seeds = trange(DAYS, desc=rule, file=sys.stdout)
    figures[rule] = [measure(yard, solve(yard, rule, seed=seed)) for seed in seeds]

fcfs = np.array([day.mean_turn_time for day in figures["fcfs"]])
greedy = np.array([day.mean_turn_time for day in figures["greedy"]])
print(f"Mean turn time: fcfs {fcfs.mean():.1f}, greedy {greedy.mean():.1f}")
print(f"Yet fcfs is the better rule on {(fcfs < greedy).sum()} of the {DAYS} days.")

# %% [markdown]
# If you had played only one of those days, you would have chosen the wrong rule. So report a mean over many
# days, with a confidence interval. A 95 % interval reaches about two standard errors to each side.
#
# ## Pair the days by seed
#
# A day on which the trucks come in a bunch is bad for both rules. If we take the difference day by day, that
# shared luck cancels, and the interval is narrower than if each rule had played days of its own. In
# simulation this is known as using *common random numbers*. `compare` always gives its policies the same
# seeds.

# %%
paired = 2 * np.sqrt((greedy - fcfs).var(ddof=1) / DAYS)
unpaired = 2 * np.sqrt((greedy.var(ddof=1) + fcfs.var(ddof=1)) / DAYS)
print(f"greedy minus fcfs: {(greedy - fcfs).mean():.1f} ticks")
print(f"95 % interval: ± {paired:.1f} if paired by seed, ± {unpaired:.1f} if not")
print(f"Without pairing, the same precision takes {(unpaired / paired) ** 2:.1f} times as many days.")

# %% [markdown]
# ## Look ahead with roll-outs
#
# A simulator lets a policy try an action before it takes it. In a *roll-out*, we copy the present state, take
# the action, and let a simple *base policy* finish the day. The planner takes the action whose roll-outs end
# best.
#
# We use the gate's Shortlist environment, which has five actions. The base policy always takes action 0. That
# serves a truck that collects if there is one, and otherwise one that brings. When it has time, it digs
# out containers before their trucks come, which neither of the two rules does.

# %%
env = gym.make("YardCrane/GateShortlist-v0", instance=yard).unwrapped


def play(policy, seed):
    """Play one day, and return its mean turn time. `policy` is a function of the simulation."""
    env.reset(seed=seed)
    while not env.done:
        *_, info = env.step(policy(env.simulation))
    return info["mean_turn_time"]


def roll_out(future, action):
    """The total turn time if we take this action, and then action 0 until the day ends."""
    trial = future.copy()  # The other actions still need this future.
    trial.step(action)
    while not trial.done:
        trial.run([0] * 200)  # `run` takes many steps in one quick call.
    return trial.objective


def best_action(now, futures):
    """The action that does best on average. Every action meets the same futures, which is pairing again."""
    actions = now.action_masks().nonzero()[0]
    return min(actions, key=lambda action: np.mean([roll_out(future, action) for future in futures]))


# %% [markdown]
# Where do the futures come from? There are two ways to copy a simulation, and only one is fair.
#
# - `fork(seed)` keeps what the policy knows, and draws all the other arrivals again. It is one possible
#   future.
# - `copy()` keeps everything, including the real arrivals of trucks that have not given notice. A planner
#   that uses it has *foresight*, which no real terminal has.


# %%
def base_policy(now):
    return 0


def one_fork(now):
    return best_action(now, [now.fork(seed=now.tick)])


def eight_forks(now):
    return best_action(now, [now.fork(seed=8 * now.tick + n) for n in range(8)])


def foresight(now):
    return best_action(now, [now.copy()])


turn_times = {}
for policy in (base_policy, one_fork, eight_forks, foresight):
    seeds = trange(1000, 1000 + PLANNED_DAYS, desc=policy.__name__, file=sys.stdout)
    turn_times[policy.__name__] = np.array([play(policy, seed) for seed in seeds])

print("\npolicy        mean turn time   against the base policy")
for name, own in turn_times.items():
    gain = own - turn_times["base_policy"]
    interval = 2 * gain.std(ddof=1) / np.sqrt(PLANNED_DAYS)
    print(f"{name:14}{own.mean():14.1f}{gain.mean():+20.1f} ± {interval:.1f}")

# %% [markdown]
# Roll-outs improve on the base policy. With one fork, the planner bets on a single future that will not
# happen. With eight, it looks for actions that are good in many futures. That comes out ahead here, though
# 20 days are too few to be sure of it.
#
# Foresight does better still, but it is cheating, and its result cannot be set beside those of honest
# policies. The mistake is easy to make, because `copy.deepcopy(env)` copies the future too. Foresight does
# have one honest use: it suggests how much better information would be worth.
#
# ## The mean is not the whole story
#
# Drivers remember their longest waits, and not their mean. The *95th percentile* is the turn time that
# only one truck in twenty exceeds. Let us look again at the two rules.

# %%
print("rule      mean   95th percentile   longest")
for rule, days in figures.items():
    mean = np.mean([day.mean_turn_time for day in days])
    p95 = np.mean([day.p95_turn_time for day in days])
    longest = np.mean([day.longest_turn_time for day in days])
    print(f"{rule:8}{mean:6.1f}{p95:18.1f}{longest:10.1f}")

# %% [markdown]
# `greedy` has the better mean, but `fcfs` has the better tail. `greedy` keeps serving the easy trucks, while
# a truck whose container is buried waits and waits. The environment's reward counts only the sum of the turn
# times, so nothing stops a learned policy from doing the same. If you care about the tail, you must measure
# it, and perhaps put it into the reward.
#
# ## Exercises
#
# 1. How many days do you need before the paired interval between the two rules leaves out zero? How many
#    without pairing?
# 2. Try 2, 4 and 32 forks. Where does the gain level off? Then let each action draw forks of its own. What
#    does that cost, and why?
# 3. Set `window=1`, so that the arrivals are known. What becomes of the gap between forks and foresight?
# 4. Make the roll-outs minimise the longest turn time, `measure(yard, trial.schedule()).longest_turn_time`.
#    Use fewer days, because this is slow. What does it cost in the mean?
# 5. Train lesson 1's PPO on `"YardCrane/GateShortlist-v0"`, and compare it with `priority` on the set
#    `gate`. Does the ranking depend on whether you look at the mean or at the longest turn time?
