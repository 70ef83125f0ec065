"""Data frames that stand for arrays. NumPy would go by position, and ignore their labels."""

from typing import Any

import numpy as np

from ._native import ZZError


def _order(labels: Any, wanted: Any) -> list[int] | None:
    """Where each of the wanted labels is, if those are just the labels. A CSV file turns headings into texts."""
    positions = {str(label): at for at, label in enumerate(labels)}
    is_same_set = len(labels) == len(wanted) == len(positions) and positions.keys() == set(map(str, wanted))
    return [positions[str(label)] for label in wanted] if is_same_set else None


def _counts(labels: Any) -> bool:
    """Whether the labels are those that pandas gives where there are none."""
    return list(labels) == list(range(len(labels)))


def with_like_columns(frames: Any, *, rows_too: bool = False) -> Any:
    """Puts the columns of each frame, and perhaps its rows, in the order of the first, if it has the same ones."""
    if not isinstance(frames, list | tuple) or not frames:
        return frames

    def aligned(frame: Any) -> Any:
        if not (hasattr(frame, "columns") and hasattr(frames[0], "columns")):
            return frame
        if (columns := _order(frame.columns, frames[0].columns)) is not None and not _counts(columns):
            frame = frame.iloc[:, columns] if hasattr(frame, "iloc") else frame.select(list(frames[0].columns))
        if rows_too and hasattr(frame, "iloc") and (rows := _order(frame.index, getattr(frames[0], "index", ()))):
            frame = frame.iloc[rows]
        return frame

    return list(map(aligned, frames))


def square_matrices(matrices: Any) -> tuple[Any, list[str] | None]:
    """The matrices with their rows in the order of the columns, and the names of the vertices if they have any."""
    if isinstance(matrices, np.ndarray):
        return matrices, None
    aligned, headings = [], []
    for number, matrix in enumerate(with_like_columns(matrices)):
        columns = list(getattr(matrix, "columns", ()))
        if hasattr(matrix, "iloc") and len(matrix.index) == len(columns):
            if (rows := _order(matrix.index, columns)) is not None:
                matrix = matrix.iloc[rows]
            elif _counts(columns):
                columns = list(matrix.index)
            elif not _counts(matrix.index):
                raise ZZError(f"the rows of matrix {number} have other labels than its columns: give both the same")
        aligned.append(matrix)
        headings.append(columns)
        if columns != headings[0]:
            raise ZZError(f"matrix {number} has other columns than matrix 0, or has them in another order")
    return aligned, None if _counts(headings[0]) else list(map(str, headings[0]))
