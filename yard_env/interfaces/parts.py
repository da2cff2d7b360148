"""An observation is a flat float32 vector of rows with named columns. These are the views of its parts."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from yard_env.base.errors import InputError, suggest

Parts = Sequence[tuple[Any, tuple[int, ...]]]
"""An observation's layout: for each part, its record and how many it has along each axis."""


def size_of(parts: Parts) -> int:
    return sum(len(columns) * math.prod(axes) for columns, axes in parts)


def cut(flat: Any, parts: Parts) -> list[Any]:
    """Views of the parts of an array or a tensor, or of a batch of them. The columns are the last axis."""
    pieces, first = [], 0
    for columns, axes in parts:
        stop = first + len(columns) * math.prod(axes)
        pieces.append(flat[..., first:stop].reshape((*flat.shape[:-1], *axes, len(columns))))
        first = stop
    return pieces


def split(observation: Any, parts: Parts) -> list[Any]:
    """The same views, with their columns by name."""
    flat = observation if _is_tensor(observation) else np.ascontiguousarray(observation, np.float32)
    if flat.shape[-1:] != (size_of(parts),):
        raise InputError(
            f"observation: found shape {tuple(flat.shape)}; give this environment's, "
            f"whose last axis has {size_of(parts):,} numbers"
        )
    return [by_name(piece, columns) for piece, (columns, _) in zip(cut(flat, parts), parts, strict=True)]


def by_name(rows: Any, columns: np.dtype) -> Any:
    """An array or a tensor, with the columns of its last axis as attributes."""
    if _is_tensor(rows):
        return TensorColumns(rows, columns.names or ())
    rows = np.asarray(rows, np.float32)
    if rows.strides[-1] != rows.itemsize:
        rows = rows.copy()
    return rows.view(columns).view(np.recarray)[..., 0][()]


def _is_tensor(value: Any) -> bool:
    return hasattr(value, "requires_grad")


class TensorColumns:
    """Rows of a torch tensor, read as NumPy's record arrays are. A column keeps its device and gradient."""

    def __init__(self, tensor: Any, names: tuple[str, ...]) -> None:
        self.tensor, self.names = tensor, names

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.tensor.shape[:-1])

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return getattr(self, key)
        rows = key if isinstance(key, tuple) else (key,)
        return TensorColumns(self.tensor[(*rows, slice(None))], self.names)

    def __getattr__(self, name: str) -> Any:
        names = vars(self).get("names", ())
        if name not in names:
            raise AttributeError(f"{name!r} is no column; {suggest(name, names)}")
        return self.tensor[..., names.index(name)]

    def __dir__(self) -> list[str]:
        return [*self.names, "names", "shape", "tensor"]

    def __repr__(self) -> str:
        return f"TensorColumns(shape={self.shape}, names={self.names})"
