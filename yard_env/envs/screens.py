"""Pictures of running episodes."""

from typing import Any

import gymnasium as gym

from yard_env.base.arguments import one_of
from yard_env.envs.setup import RENDER_MODES
from yard_env.sim import Simulation


def checked_render_mode(mode: str | None) -> str | None:
    return mode and one_of("render_mode", mode, *RENDER_MODES)


class Screen:
    """Shows one episode after another. It loads nothing until it is asked to."""

    def __init__(self) -> None:
        self._viewer: Any = None

    def show(self, simulation: Simulation, mode: str) -> Any:
        from yard_env.drawing.viewer import Viewer

        self._viewer = self._viewer or Viewer(mode)
        return self._viewer.render(simulation.instance, simulation._schedule_so_far(), simulation.tick)

    def close(self) -> None:
        if self._viewer:
            self._viewer.close()
        self._viewer = None

    def __getstate__(self) -> dict[str, Any]:
        return {"_viewer": None}  # A window cannot be copied; the copy opens its own.


def warn_of_no_mode() -> None:
    gym.logger.warn('render() draws nothing; make the environment with a render_mode, such as "ansi"')
