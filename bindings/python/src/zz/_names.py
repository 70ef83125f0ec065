"""Vertices that are given as numbers or as names."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import array_of, integers, is_real
from ._native import ZZError

Named = tuple[NDArray[np.uint32], list[str] | None]


def is_missing(item: Any) -> bool:
    return (
        item is None or type(item).__name__ in ("NAType", "NaTType") or (is_real(item) and bool(np.isnan(float(item))))
    )


def numbered(items: list[Any], name: str, *, as_they_come: bool = False) -> Named:
    """Each item's position among the names of all, and those names. By default they are sorted."""
    texts = {item: item.decode() if isinstance(item, bytes) else str(item) for item in dict.fromkeys(items)}
    if any(map(is_missing, texts)):
        raise ZZError(f"{name} has a missing value")
    labels = list(texts.values()) if as_they_come else sorted(texts.values())
    if len(set(labels)) < len(labels):
        raise ZZError(f"{name} has different values that are written alike, such as 1 and '1'")
    positions = {label: at for at, label in enumerate(labels)}
    vertices = {item: positions[text] for item, text in texts.items()}
    return np.fromiter(map(vertices.__getitem__, items), np.uint32, len(items)), labels


def vertices_of(values: Any, name: str, *, as_they_come: bool = False) -> Named:
    """Numbers stand for themselves. If there is any text, all are names."""
    array = array_of(values, name)
    if array.dtype.kind in "UST" or (array.dtype.kind == "O" and any(isinstance(item, str) for item in array.flat)):
        # NumPy would spell out a NaN among texts.
        vertices, labels = numbered(np.array(values, dtype=object).ravel().tolist(), name, as_they_come=as_they_come)
        return vertices.reshape(array.shape), labels
    return integers(values, np.uint32, name), None


def pairs_of(pairs: Any) -> Named:
    array, labels = vertices_of(pairs, "the vertices of pairs")
    if array.size and array.shape[1:] != (2,):
        raise ZZError(f"pairs must have two columns, not the shape {array.shape}")
    return array, labels
