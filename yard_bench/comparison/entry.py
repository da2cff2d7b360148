"""What makes a results file an entry of the scoreboard: its author's statements, and the protocol."""

import re
from collections.abc import Collection, Sequence
from typing import Annotated, Literal

from pydantic import StringConstraints, field_validator

from yard_bench.sets import SET_NAMES, load_set
from yard_env import InputError
from yard_env.base.documents import Model

MAX_ENTRY_BYTES = 500_000
ENTRY_SEEDS = (0,)
"""The seeds of the arrivals, and of a policy's own chances."""
TRAINING_RUNS = 3

_URL = re.compile(r"https?://\w[-\w.~:/?#@!$&'()*+,;=%]*", re.ASCII | re.IGNORECASE)
_PATH = re.compile(r"(\w[-\w]*/)*\w[-\w.]*/?", re.ASCII)
_Line = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]


class Entry(Model):
    """What the author of a scoreboard entry states about it. Give it to `compare` as `entry=`.

    `verify` can check an entry's schedules, but none of these statements.

    Raises:
        InputError: If a field is missing or invalid.
    """

    track: Literal["shortlist", "options", "open"]
    """The track. "shortlist" and "options" are for learners on those ids, and "open" is for any method."""
    budget: _Line
    """What was spent on training, tuning and playing, and on which hardware."""
    code: _Line
    """Where the method's code is: an http(s) address, or a path in yard-env's repository."""

    @field_validator("track", mode="before")
    @classmethod
    def _in_any_case(cls, track: object) -> object:
        return track.strip().lower() if isinstance(track, str) else track

    @field_validator("code")
    @classmethod
    def _is_a_link(cls, code: str) -> str:
        if not (_URL.fullmatch(code) or _PATH.fullmatch(code)):
            raise ValueError(
                f"found {code!r}; give an address that begins with https:// or http://, "
                "or a path in yard-env's repository, such as examples/05_ppo.py"
            )
        return code

    def require_protocol(
        self, sets: Sequence[str], seeds: Sequence[int], players: Collection[str], *, is_altered: bool
    ) -> None:
        """Check that a comparison follows the scoreboard's protocol. `compare` calls this.

        Args:
            sets: The name of each yard's set.
            seeds: The seeds that are played.
            players: The label of each training run.
            is_altered: Whether the comparison adds delays or has an objective of its own.

        Raises:
            InputError: If the comparison cannot be this entry.
        """
        name, methods = sets[0], len(set(players))
        if name not in SET_NAMES or set(sets) != {name}:
            problem = "is for one shipped set; name only that, such as rail"
        elif len(sets) != (size := len(load_set(name))):
            problem = f"has {len(sets)} of the {size} yards of {name}; compare on the whole set"
        elif tuple(seeds) != ENTRY_SEEDS:
            problem = "is played with seed 0 alone; leave the seeds at their default"
        elif is_altered:
            problem = "is played on the yards as they are; leave out the delays and the objective"
        elif methods != 1:
            problem = f"holds one method, not {methods}; name only yours, as in mine=A+B+C for three runs"
        elif self.track == "shortlist" and name == "retrieval":
            problem = "retrieval has no Shortlist id; choose the track options or open"
        elif len(players) not in (TRAINING_RUNS, *[1] * (self.track == "open")):
            problem = (
                f"a learner gives {TRAINING_RUNS} different training runs, not {len(players)}; "
                "name them as in mine=A+B+C, or enter one fixed policy in the track open"
            )
        else:
            return
        raise InputError(f"entry: {problem}")
