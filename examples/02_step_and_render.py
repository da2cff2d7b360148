"""Lesson 2: step through an episode, and look at it.

Whenever a crane falls free, the environment asks for its order: a verb and a bay. Lesson 1's agent chose
from a shortlist of such orders. The ids without "Shortlist", like this tiny one, allow them all.

    python examples/02_step_and_render.py
"""

import tempfile
from pathlib import Path

import gymnasium as gym

from yard_env.drawing import save_picture  # Importing yard_env also registers its environments.
from yard_env.sim import Shortlist

env = gym.make("YardCrane/Tiny-v0", render_mode="ansi")
yard = env.unwrapped  # The yard's own methods are under Gymnasium's wrappers.
observation, info = env.reset(seed=0)
env.action_space.seed(0)
print(env.render())

# Not every order makes sense at every moment. The mask has a 1 for those that do.
legal = [yard.describe(action) for action in info["action_mask"].nonzero()[0]]
print(f"Crane {info['crane']} may:", ", ".join(f"{verb} {bay}" for verb, bay in legal))
offered = [yard.describe(Shortlist(env).action(choice)) for choice in Shortlist(env).mask.nonzero()[0]]
print("A shortlist would offer:", ", ".join(f"{verb} {bay}" for verb, bay in offered))

# An agent sees the yard as one flat vector. `view` names its parts; counts are in sixteenths.
print("Stock for the current sub-tour, by bay:", 16 * yard.view(observation).bays.current, "\n")

total_reward, terminated = 0.0, False
while not terminated:
    action = env.action_space.sample(info["action_mask"])
    verb, bay = yard.describe(action)
    order = f"tick {info['tick']:3}: crane {info['crane']} is told to {verb} at bay {bay}"
    observation, reward, terminated, truncated, info = env.step(action)
    total_reward += reward
    print(f"{order}, reward {reward:z.0f}")

# Each reward is minus the time that passed until the next decision, so together they are minus the makespan.
print(f"\n{env.render()}\nMakespan {info['makespan']}, total reward {total_reward:.0f}")

folder = Path(tempfile.mkdtemp(prefix="yard-lesson-2-"))
for name in ("diagram.png", "replay.gif"):
    save_picture(yard.instance, yard.schedule(), folder / name)
    print("Wrote", folder / name)

# Exercises
# 1. Open the diagram. Where does a crane wait, and what for? Where is one pushed aside by the other?
# 2. Why are some rewards 0?
# 3. Dispatch the cranes yourself with `yard play`. Then replace the random action above by your own list of
#    orders, such as `yard.action("work", 2)`.
# 4. Make "YardCrane/DRMG-v0" with render_mode="human". What can its gantries do that rail cranes cannot?
