"""Edge lists, networkx graphs and SciPy's sparse matrices, as the lists of pairs that C takes."""

from collections.abc import Iterable, Mapping
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import array_of, doubles
from ._names import Named, numbered, vertices_of
from ._native import ZZError


class EdgeList(NamedTuple):
    # Two columns of vertices or names. One that is paired with itself is there without an edge.
    pairs: NDArray[Any]
    weights: NDArray[np.float64] | None


def is_networkx(graph: Any) -> bool:
    return hasattr(graph, "nodes") and hasattr(graph, "edges")


def is_sparse(graph: Any) -> bool:
    return hasattr(graph, "tocoo")


def _objects(vertices: Iterable[Any], count: int) -> NDArray[Any]:
    """np.array would take apart a vertex that is a tuple."""
    return np.fromiter(vertices, object, count)


def _object_pairs(edges: list[Any]) -> NDArray[Any]:
    return _objects(chain.from_iterable(map(itemgetter(0, 1), edges)), 2 * len(edges)).reshape(-1, 2)


def _weight_of(edge: tuple[Any, ...], weight: str | None, name: str) -> Any:
    """That of an edge with attributes. It needs one only if a `weight` is asked for."""
    u, v, attributes = edge
    if weight is not None and weight not in attributes:
        raise ZZError(f"{name}: the edge {(u, v)} has no {weight!r}: name its attribute with `weight`")
    return attributes.get(weight or "weight", 1)


def _of_networkx(graph: Any, weight: str | None, has_nodes: bool, name: str) -> EdgeList:
    nodes = _objects(graph, len(graph))
    if weight is None:
        # Iterating over `edges` takes a step of Python for each. This takes none, but has most edges twice.
        neighbours = [around for _, around in graph.adjacency()]
        counts = np.fromiter(map(len, neighbours), np.intp, len(neighbours))
        ends = np.repeat(nodes, counts), _objects(chain.from_iterable(neighbours), counts.sum())
        pairs, weights = np.column_stack(ends), None
        pairs = pairs if has_nodes else pairs[ends[0] != ends[1]]
    else:
        edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
        pairs, weights = _object_pairs(edges), doubles([_weight_of(edge, weight, name) for edge in edges], name)
    if has_nodes:
        pairs = np.concatenate([pairs, np.column_stack([nodes, nodes])])
        weights = None if weights is None else np.concatenate([weights, np.ones(len(nodes))])
    return EdgeList(pairs, weights)


def _of_sparse(matrix: Any, has_nodes: bool, name: str) -> EdgeList:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ZZError(f"{name} is not square, but has the shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    is_edge = entries.row != entries.col
    nodes = np.arange(matrix.shape[0] if has_nodes else 0)
    pairs = np.column_stack([np.concatenate([ends[is_edge], nodes]) for ends in (entries.row, entries.col)])
    return EdgeList(pairs, np.concatenate([doubles(entries.data[is_edge], name), np.ones(len(nodes))]))


def _of_rows(rows: Any, weight: str | None, name: str) -> EdgeList:
    if hasattr(rows, "columns") or isinstance(rows, np.ndarray):
        array = array_of(rows, name)
    else:
        try:
            listed = [tuple(row) for row in rows]
        except TypeError:
            raise ZZError(f"{name} is not a list of edges: give one graph as [graph]") from None
        if set(map(len, listed)) <= {2}:
            return EdgeList(_object_pairs(listed), None)
        if set(map(len, listed)) != {3}:
            raise ZZError(f"{name} must have only pairs, or only pairs with a weight")
        values = [_weight_of(row, weight, name) if isinstance(row[2], Mapping) else row[2] for row in listed]
        return EdgeList(_object_pairs(listed), doubles(values, f"the weights of {name}"))
    if not array.size:
        return EdgeList(np.empty((0, 2), np.uint32), None)
    if array.shape[1:] not in ((2,), (3,)):
        raise ZZError(f"{name} has the shape {array.shape}, and not two or three columns: matrices go to `matrices`")
    return EdgeList(array[:, :2], doubles(array[:, 2], f"the weights of {name}") if array.shape[1] == 3 else None)


def edge_list(graph: Any, weight: str | None, has_nodes: bool, name: str) -> EdgeList:
    """With `has_nodes`, it also has the vertices without edges, if the graph knows them."""
    if is_networkx(graph):
        return _of_networkx(graph, weight, has_nodes, name)
    return _of_sparse(graph, has_nodes, name) if is_sparse(graph) else _of_rows(graph, weight, name)


def all_pairs(lists: list[EdgeList], has_networkx: bool) -> Named:
    """Any node of networkx that is not a vertex by its number is a name."""
    pairs = np.concatenate([np.empty((0, 2), np.uint32), *(frame.pairs for frame in lists)])
    if not has_networkx:
        return vertices_of(pairs, "the vertices of graphs")
    nodes = pairs.ravel().tolist()
    if all(isinstance(node, int | np.integer) and 0 <= node < 2**32 for node in set(nodes)):
        return pairs.astype(np.uint32), None
    return numbered(nodes, "graphs")


def all_weights(lists: list[EdgeList]) -> NDArray[np.float64] | None:
    unweighted = [number for number, frame in enumerate(lists) if frame.weights is None and len(frame.pairs)]
    weights = [frame.weights for frame in lists if frame.weights is not None and len(frame.pairs)]
    if unweighted and weights:
        raise ZZError(f"graph {unweighted[0]} has no weights, but others have")
    return np.concatenate(weights) if weights else None
