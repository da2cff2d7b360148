"""Pictures of yards and schedules. Matplotlib and Pillow are loaded only when something is drawn."""

from yard_env.drawing.pictures import save_picture

__all__ = ["save_picture"]
