"""Filtrations from contacts and graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import doubles, flag
from ._base import Base
from ._edges import all_pairs, all_weights, edge_list, is_networkx, is_sparse
from ._labelled import square_matrices
from ._names import pairs_of
from ._native import ZZError, lib
from ._settings import settings_of, takes_settings
from ._times import Duration, length

if TYPE_CHECKING:
    from typing_extensions import Self


def _listed(frames: Iterable[Any], name: str) -> list[Any]:
    if is_networkx(frames) or is_sparse(frames) or hasattr(frames, "items"):
        raise ZZError(f"{name} must be a list with one for each frame: give a single one as [graph]")
    return list(frames)


class Networks(Base):
    @takes_settings("contacts")
    def contacts(self, pairs: ArrayLike, times: ArrayLike, window: Duration, **settings: Any) -> Self:
        """Builds the clique zigzag of contacts.

        Args:
            pairs (array of shape (n, 2)): The two vertices or names of each edge.
            times (array of shape (n,)): The time of each contact, as numbers, dates or durations.
            window (number or duration): The time for which a contact counts.
            **settings (by name): Those of this builder.

        Example:
            >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
            >>> zz.Zigzag().contacts(ring, [1, 2, 3, 4], 5).finish().diagrams()[1].tolist()
            [[4.0, 6.0]]
        """
        edges, labels = pairs_of(pairs)
        (when,) = self._columns_of_times(len(edges), {"times": times}, length(window, "window")[0])
        chosen = settings_of("contacts", window=window, **settings)
        return self._build(labels, lib.zz_build_contacts, edges, when, len(edges), chosen)

    @takes_settings("edge_intervals")
    def edge_intervals(self, pairs: ArrayLike, starts: ArrayLike, ends: ArrayLike, **settings: Any) -> Self:
        """Builds the clique zigzag of edges that come and go.

        Args:
            pairs (array of shape (n, 2)): The two vertices or names of each edge.
            starts (array of shape (n,)): When each edge enters, as numbers, dates or durations.
            ends (array of shape (n,)): When it leaves, which may be infinity.
            **settings (by name): Those of this builder.

        Example:
            >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
            >>> zz.Zigzag().edge_intervals(ring, [1, 2, 3, 4], [9, 9, 7, 9]).finish().diagrams()[1].tolist()
            [[4.0, 7.0]]
        """
        edges, labels = pairs_of(pairs)
        intervals = self._columns_of_times(len(edges), {"starts": starts, "ends": ends})
        chosen = settings_of("edge_intervals", **settings)
        return self._build(labels, lib.zz_build_edge_intervals, edges, *intervals, len(edges), chosen)

    @takes_settings("graphs")
    def graphs(
        self,
        graphs: Iterable[Any],
        *,
        weight: str = "weight",
        isolated: bool | None = None,
        times: ArrayLike | None = None,
        **settings: Any,
    ) -> Self:
        """Builds the clique zigzag of a sequence of graphs.

        Args:
            graphs (list): For each frame a networkx graph, a sparse matrix, or rows of two vertices or names and
                perhaps a weight.
            weight (str): The attribute of networkx's edges that a threshold or a share is for.
            isolated (bool): Whether every vertex is there throughout, or only while it has an edge. By default it is
                there throughout, but a networkx graph has its own nodes.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            **settings (by name): Those of this builder.

        Example:
            >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
            >>> zz.Zigzag().graphs([ring, ring[1:]]).finish().diagrams()[1].tolist()
            [[0.0, 1.0]]
        """
        frames = _listed(graphs, "graphs")
        has_networkx = any(map(is_networkx, frames))
        # Without a threshold or a share, networkx's edges need no weights.
        attribute = None if settings.get("threshold") is None and settings.get("share") is None else weight
        keeps_nodes = isolated is None or flag(isolated, "isolated")
        lists = [edge_list(graph, attribute, keeps_nodes, f"graph {number}") for number, graph in enumerate(frames)]
        pairs, labels = all_pairs(lists, has_networkx)
        sizes = np.array([len(frame.pairs) for frame in lists], np.uintp)
        flat_graphs = (pairs, all_weights(lists), sizes, len(sizes), self._times(len(sizes), times))
        # A node of networkx is paired with itself in its own frames, so it need not be kept in the others.
        chosen = settings_of("graphs", isolated=False if has_networkx and isolated is None else isolated, **settings)
        return self._build(labels, lib.zz_build_graphs, *flat_graphs, chosen)

    @takes_settings("graphs")
    def matrices(self, matrices: Iterable[Any], *, times: ArrayLike | None = None, **settings: Any) -> Self:
        """Builds the clique zigzag of a sequence of matrices of weights or distances.

        Args:
            matrices (array of shape (frames, n, n), or list of sparse matrices or data frames): Row k is vertex k,
                but the rows of a data frame go by their labels. One triangle is enough.
            times (array of shape (frames,)): The time of each frame, as numbers, dates or durations.
            **settings (by name): Those of this builder.

        Example:
            >>> gaps = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
            >>> zz.Zigzag().matrices([gaps], threshold=1, distances=True).finish().diagrams()[1].tolist()
            [[0.0, inf]]
        """
        frames: Any = matrices if isinstance(matrices, np.ndarray) else _listed(matrices, "matrices")
        if len(frames) == 0 or all(map(is_sparse, frames)):
            return self.graphs(frames, times=times, **settings)
        frames, labels = square_matrices(frames)
        array = doubles(frames, "matrices", 3)
        count, rows, columns = array.shape
        if rows != columns:
            raise ZZError(f"matrices must have the shape (frames, n, n), not {array.shape}")
        stack = (array, count, rows, self._times(count, times))
        return self._build(labels, lib.zz_build_matrices, *stack, settings_of("graphs", **settings))
