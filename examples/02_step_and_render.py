# %% [markdown]
# # Lesson 2: Step through an episode
#
# In this lesson you play one episode at random, and look at its actions, observations and rewards. The yard
# is tiny: two cranes have to fetch eight containers from seven bays.

# %%
import tempfile
from pathlib import Path

import gymnasium as gym

from yard_env.drawing import draw_diagram, draw_film  # Importing yard_env also registers its environments.
from yard_env.sim import Shortlist

env = gym.make("YardCrane/Tiny-v0", render_mode="ansi")
yard = env.unwrapped  # Gymnasium's wrappers hide the environment's own methods.
observation, info = env.reset(seed=0)
env.action_space.seed(0)
print(env.render())

# %% [markdown]
# The rows `A` and `B` count the containers of each type in each bay. The last line is the ship's *load plan*:
# three containers of type A, then three of B, then two more of A. Each of these entries is called a
# *sub-tour*, and it must be finished before the next one starts.
#
# ## Actions
#
# Whenever a crane is free, the environment asks what it should do. An action is a verb and a bay:
#
# - `lift` drives to the bay and lifts one container.
# - `work` drives there and keeps lifting, until the bay is empty or the sub-tour is finished.
# - `park` drives there and waits.
#
# Not every action makes sense at every moment. The *action mask* has a 1 for those that do. Lesson 1's agent
# had an easier task, because it chose from a shortlist of them.

# %%
legal = [yard.describe(action) for action in info["action_mask"].nonzero()[0]]
print(f"Crane {info['crane']} may:", ", ".join(f"{verb} {bay}" for verb, bay in legal))

shortlist = Shortlist(env)
offered = [yard.describe(shortlist.action(choice)) for choice in shortlist.mask.nonzero()[0]]
print("A shortlist would offer:", ", ".join(f"{verb} {bay}" for verb, bay in offered))

# %% [markdown]
# ## Observations
#
# An agent sees the yard as one flat vector of numbers, and `view` gives names to its parts. Counts are
# divided by 16 to keep a network's inputs small, so we multiply them back.

# %%
print("The observation has", len(observation), "numbers.")
print("Containers for the current sub-tour, by bay:", 16 * yard.view(observation).bays.current)

# %% [markdown]
# ## Rewards
#
# After each action the yard runs on until a crane is free again. The reward is minus the time that this
# takes, so the rewards of an episode add up to minus the makespan.

# %%
total_reward, terminated = 0.0, False
while not terminated:
    action = env.action_space.sample(info["action_mask"])
    verb, bay = yard.describe(action)
    order = f"tick {info['tick']:3}: crane {info['crane']} is told to {verb} at bay {bay}"
    observation, reward, terminated, truncated, info = env.step(action)
    total_reward += reward
    print(f"{order}, reward {reward:z.0f}")

print(f"\nMakespan {info['makespan']}, total reward {total_reward:.0f}")

# %% [markdown]
# ## Pictures
#
# A finished episode has a *schedule*, which records all that the cranes did. In its diagram, time runs to the
# right and the bays run upwards. Each crane is one line, with a coloured bar wherever it lifts.
#
# A notebook shows the pictures here. A script cannot, so we also save them.

# %%
folder = Path(tempfile.mkdtemp(prefix="yard-lesson-2-"))
diagram = draw_diagram(yard.instance, yard.schedule())
diagram.savefig(folder / "diagram.png")
diagram

# %%
film = draw_film(yard.instance, yard.schedule())
film.save(folder / "replay.gif")
print("The pictures are saved in", folder)
film

# %% [markdown]
# ## Exercises
#
# 1. Look at the diagram. Where does a crane wait, and what is it waiting for? Where does one crane push the
#    other aside?
# 2. Why are some rewards 0?
# 3. Dispatch the cranes yourself with `yard play` in a terminal. Then replace the random actions above by
#    your own list of actions, such as `yard.action("work", 2)`. Can you reach a makespan of 21?
# 4. Play `"YardCrane/DRMG-v0"` at random, and draw its first 300 ticks with `end=300`. What can its cranes do
#    that cranes on one rail cannot?
