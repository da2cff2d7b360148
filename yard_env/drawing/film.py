"""A finished animation, to show in a notebook or to save."""

from dataclasses import dataclass
from pathlib import Path

from yard_env.base.display import html_image
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, write_files


@dataclass(frozen=True, repr=False)
class Film:
    """An animation from `draw_film`. It plays in a notebook when it is the last value of a cell.

    Attributes:
        gif: The content of a GIF file.
    """

    gif: bytes

    def save(self, path: StrPath, *, overwrite: bool = False) -> None:
        """Write the film as a GIF file.

        Args:
            path: The file to write.
            overwrite: Whether an existing file may be replaced.

        Raises:
            InputError: If the name does not end in `.gif`, if the file exists and `overwrite` is not set, or
                if it cannot be written.
        """
        if Path(path).suffix.lower() != ".gif":
            raise InputError(f"{path}: a film is a GIF file; end the name with .gif")
        write_files([(path, self.gif)], overwrite=overwrite)

    def __repr__(self) -> str:
        return f"<Film: a GIF of {len(self.gif) / 1000:,.0f} kB>"

    def _repr_html_(self) -> str:
        return html_image(self.gif, "gif", "A film of the cranes at work")
