"""Pictures of yards and schedules. Matplotlib and Pillow are loaded only when something is drawn."""

from yard_env.drawing.film import Film
from yard_env.drawing.pictures import draw_diagram, draw_film, draw_frame, save_picture

__all__ = ["Film", "draw_diagram", "draw_film", "draw_frame", "save_picture"]
