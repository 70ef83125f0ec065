"""Filtrations from contacts and graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import doubles, flag, optional_real
from ._base import Base, Join, flags_of, join_code, top_code
from ._edges import all_pairs, all_weights, edge_list, is_networkx, is_sparse
from ._names import pairs_of
from ._native import ZZError, lib
from ._times import Duration

if TYPE_CHECKING:
    from typing_extensions import Self


def _listed(frames: Iterable[Any], name: str) -> list[Any]:
    if is_networkx(frames) or is_sparse(frames) or hasattr(frames, "items"):
        raise ZZError(f"{name} must be a list with one for each frame: give a single one as [graph]")
    return list(frames)


def _headings(matrices: Any) -> list[str] | None:
    """The names of the vertices, if the matrices are data frames with named columns."""
    headings = [list(getattr(matrix, "columns", ())) for matrix in matrices]
    for number, columns in enumerate(headings):
        if columns != headings[0]:
            raise ZZError(f"matrix {number} has other columns than matrix 0, or has them in another order")
    return None if headings[0] == list(range(len(headings[0]))) else list(map(str, headings[0]))


def _edge_choice(threshold: float | None, share: float | None, distances: bool, drop_isolated: bool) -> tuple[Any, ...]:
    """The threshold, the share and the flags, as C takes them."""
    flags = flags_of(distances=distances, drop_isolated=drop_isolated)
    return optional_real(threshold, "threshold"), optional_real(share, "share"), flags


class Networks(Base):
    def contacts(
        self,
        pairs: ArrayLike,
        times: ArrayLike,
        window: Duration,
        *,
        top_dim: int | None = None,
        isolated: bool = True,
    ) -> Self:
        """Builds the clique zigzag of contacts.

        Args:
            pairs (array of shape (n, 2)): The two vertices or names of each edge.
            times (array of shape (n,)): The time of each contact, as numbers, dates or durations.
            window (number or duration): The time for which a contact counts.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            isolated (bool): Whether a vertex is there while it has no edge.

        Example:
            >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
            >>> zz.Zigzag().contacts(ring, [1, 2, 3, 4], 5).finish().diagrams()[1].tolist()
            [[4.0, 6.0]]
        """
        edges, labels = pairs_of(pairs)
        clock = self._clock()
        (when,), span = clock.read_together(len(edges), {"times": times}, window)
        settings = (span, top_code(top_dim), flag(isolated, "isolated"))
        return self._build(labels, clock, lib.zz_build_contacts, edges, when, len(edges), *settings)

    def edge_intervals(
        self,
        pairs: ArrayLike,
        starts: ArrayLike,
        ends: ArrayLike,
        *,
        top_dim: int | None = None,
        isolated: bool = True,
    ) -> Self:
        """Builds the clique zigzag of edges that come and go.

        Args:
            pairs (array of shape (n, 2)): The two vertices or names of each edge.
            starts (array of shape (n,)): When each edge enters, as numbers, dates or durations.
            ends (array of shape (n,)): When it leaves, which may be infinity.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            isolated (bool): Whether a vertex is there while it has no edge.

        Example:
            >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
            >>> zz.Zigzag().edge_intervals(ring, [1, 2, 3, 4], [9, 9, 7, 9]).finish().diagrams()[1].tolist()
            [[4.0, 7.0]]
        """
        edges, labels = pairs_of(pairs)
        clock = self._clock()
        intervals, _ = clock.read_together(len(edges), {"starts": starts, "ends": ends})
        settings = (top_code(top_dim), flag(isolated, "isolated"))
        return self._build(labels, clock, lib.zz_build_edge_intervals, edges, *intervals, len(edges), *settings)

    def graphs(
        self,
        graphs: Iterable[Any],
        *,
        threshold: float | None = None,
        share: float | None = None,
        distances: bool = False,
        weight: str = "weight",
        isolated: bool | None = None,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
    ) -> Self:
        """Builds the clique zigzag of a sequence of graphs.

        Args:
            graphs (list): For each frame a networkx graph, a sparse matrix, or rows of two vertices or names and
                perhaps a weight.
            threshold (float): The least weight of an edge. By default all pairs whose weight is not 0 are edges.
            share (float): In place of a threshold, the part of each frame's edges that stays, the strongest first.
            distances (bool): Whether the weights are distances, so that the least are kept.
            weight (str): The attribute of networkx's edges that a threshold or a share is for.
            isolated (bool): Whether every vertex is there throughout, or only while it has an edge. By default it is
                there throughout, but a networkx graph has its own nodes.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            join (str): "union" or "intersection": what lies between two frames. After "counted_", it has an index.

        Example:
            >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
            >>> zz.Zigzag().graphs([ring, ring[1:]]).finish().diagrams()[1].tolist()
            [[0.0, 1.0]]
        """
        frames = _listed(graphs, "graphs")
        has_networkx = any(map(is_networkx, frames))
        # Without a threshold or a share, networkx's edges need no weights.
        attribute = None if threshold is None and share is None else weight
        keeps_nodes = isolated is None or flag(isolated, "isolated")
        lists = [edge_list(graph, attribute, keeps_nodes, f"graph {number}") for number, graph in enumerate(frames)]
        pairs, labels = all_pairs(lists, has_networkx)
        sizes = np.array([len(frame.pairs) for frame in lists], np.uintp)
        clock = self._clock()
        flat_graphs = (pairs, all_weights(lists), sizes, len(sizes), clock.read(len(sizes), times))
        # A node of networkx is paired with itself in its own frames, so it need not be kept in the others.
        drop_isolated = has_networkx if isolated is None else not keeps_nodes
        choice = _edge_choice(threshold, share, distances, drop_isolated)
        return self._build(
            labels, clock, lib.zz_build_graphs, *flat_graphs, *choice, top_code(top_dim), join_code(join)
        )

    def matrices(
        self,
        matrices: Iterable[Any],
        *,
        threshold: float | None = None,
        share: float | None = None,
        distances: bool = False,
        isolated: bool = True,
        times: ArrayLike | None = None,
        top_dim: int | None = None,
        join: Join = "union",
    ) -> Self:
        """Builds the clique zigzag of a sequence of matrices of weights or distances.

        Args:
            matrices (array of shape (frames, n, n), or list of sparse matrices or data frames): Row k is vertex k.
                One triangle is enough.
            threshold (float): The least weight of an edge. By default all pairs whose weight is not 0 are edges.
            share (float): In place of a threshold, the part of each frame's edges that stays, the strongest first.
            distances (bool): Whether the weights are distances, so that the least are kept.
            isolated (bool): Whether a vertex is there while it has no edge.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            top_dim (int): The highest dimension of the simplices. By default it is `max_dim` + 1, or 2.
            join (str): "union" or "intersection": what lies between two frames. After "counted_", it has an index.

        Example:
            >>> gaps = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
            >>> zz.Zigzag().matrices([gaps], threshold=1, distances=True).finish().diagrams()[1].tolist()
            [[0.0, inf]]
        """
        frames: Any = matrices if isinstance(matrices, np.ndarray) else _listed(matrices, "matrices")
        if len(frames) == 0 or all(map(is_sparse, frames)):
            rule: dict[str, Any] = {"threshold": threshold, "share": share, "distances": distances}
            return self.graphs(frames, **rule, isolated=isolated, times=times, top_dim=top_dim, join=join)
        array = doubles(frames, "matrices", 3)
        count, rows, columns = array.shape
        if rows != columns:
            raise ZZError(f"matrices must have the shape (frames, n, n), not {array.shape}")
        clock = self._clock()
        stack = (array, count, rows, clock.read(count, times))
        choice = _edge_choice(threshold, share, distances, drop_isolated=not flag(isolated, "isolated"))
        labels = _headings(frames)
        return self._build(labels, clock, lib.zz_build_matrices, *stack, *choice, top_code(top_dim), join_code(join))
