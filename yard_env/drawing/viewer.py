"""What an environment's `render` shows."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from yard_env.base.errors import InputError, require_extra
from yard_env.drawing.scene import scene_at
from yard_env.drawing.text import as_text
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule

if TYPE_CHECKING:
    from yard_env.drawing.frame import Painter

_WINDOW_FPS = 30
_FRAMES_A_STEP = 8


class Viewer:
    """Shows a schedule in the making: as text, as an RGB array of constant size, or in a window."""

    def __init__(self, render_mode: str) -> None:
        if render_mode == "rgb_array":
            require_extra("plot", 'render_mode="rgb_array"', "PIL")
        if render_mode == "human":
            require_extra("video", 'render_mode="human"', "PIL", "pygame")
        self.render_mode = render_mode
        self._painter: Painter | None = None
        self._window: _Window | None = None
        self._last_tick = 0

    def render(self, instance: Instance, schedule: Schedule, tick: int) -> str | NDArray[np.uint8] | None:
        """The yard at `tick`. A window also shows the way there from the last call, and returns nothing."""
        if self.render_mode == "ansi":
            return as_text(scene_at(instance, schedule, tick))
        if self.render_mode == "rgb_array":
            return self._frame(instance, schedule, tick)
        self._window = self._window or _Window()
        since, self._last_tick = min(self._last_tick, tick), tick
        for moment in sorted({tick - (tick - since) * n // _FRAMES_A_STEP for n in range(_FRAMES_A_STEP)}):
            if not self._window.dismissed:
                self._window.show(self._frame(instance, schedule, moment))
        return None

    def close(self) -> None:
        """Close the window, if there is one."""
        if self._window:
            self._window.close()
        self._window = None

    def _frame(self, instance: Instance, schedule: Schedule, tick: int) -> NDArray[np.uint8]:
        from yard_env.drawing.frame import Painter

        if self._painter is None or self._painter.instance is not instance:
            self._painter = Painter(instance)
        return np.array(self._painter.paint(scene_at(instance, schedule, tick)))


class _Window:
    """A pygame window. Once the user has closed it, the episode goes on unseen."""

    def __init__(self) -> None:
        os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
        import pygame

        self._pygame: Any = pygame
        self._clock = pygame.time.Clock()
        self.dismissed = False

    def show(self, frame: NDArray[np.uint8]) -> None:
        pygame, pixels = self._pygame, frame.swapaxes(0, 1)
        try:
            pygame.display.init()
            screen = pygame.display.get_surface()
            # A process has one window, which another environment may have opened at its own size.
            if screen is None or screen.get_size() != pixels.shape[:2]:
                screen = pygame.display.set_mode(pixels.shape[:2])
        except pygame.error as error:
            raise InputError(f'no window can be opened ({error}); use render_mode="rgb_array"') from None
        pygame.display.set_caption("yard-env")
        screen.blit(pygame.surfarray.make_surface(pixels), (0, 0))
        pygame.display.flip()
        self._clock.tick(_WINDOW_FPS)
        if any(event.type == pygame.QUIT for event in pygame.event.get()):
            self.close()

    def close(self) -> None:
        self.dismissed = True
        self._pygame.display.quit()
