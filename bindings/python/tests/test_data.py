"""Data as researchers hold it goes in, and results for other tools come out."""

import datetime
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import zz
from scipy.spatial.distance import cdist

RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float)
NAMES = ["Al", "Bo", "Cy", "Zoë"]


def bars(engine):
    return [diagram.tolist() for diagram in engine.finish().diagrams()]


def test_every_form_of_graphs_has_the_bars_of_rips():
    points = np.random.default_rng(1).random((4, 30, 2))
    expected = bars(zz.Zigzag().moving_rips(points, 0.3))
    gaps = np.array([cdist(frame, frame) for frame in points])
    near = (gaps <= 0.3) & (gaps > 0)
    assert len(expected[1]) > 3
    assert bars(zz.Zigzag().matrices(gaps, threshold=0.3, distances=True)) == expected
    assert bars(zz.Zigzag().matrices(-gaps, threshold=-0.3)) == expected
    assert bars(zz.Zigzag().matrices([scipy.sparse.csr_array(frame) for frame in near])) == expected
    assert bars(zz.Zigzag().graphs(np.argwhere(frame <= 0.3) for frame in gaps)) == expected
    graphs = [nx.relabel_nodes(nx.from_numpy_array(frame), lambda node: (node, "a")) for frame in gaps]
    assert bars(zz.Zigzag().graphs(graphs, threshold=0.3, distances=True)) == expected
    rows = [[(str(u), str(v), gap) for u, v, gap in graph.edges(data="weight")] for graph in graphs]
    assert bars(zz.Zigzag().graphs(map(pd.DataFrame, rows), threshold=0.3, distances=True)) == expected
    assert bars(zz.Zigzag().graphs(rows, share=0.2, distances=True)) == bars(zz.Zigzag().matrices(-gaps, share=0.2))


def test_a_networkx_graph_has_its_own_nodes():
    graphs = [nx.cycle_graph(4), nx.empty_graph([9])]
    assert zz.Zigzag().graphs(graphs).finish().betti_curves().tolist() == [[1, 1], [1, 0]]
    assert zz.Zigzag().graphs(graphs, isolated=True).finish().betti_curves()[0].tolist() == [2, 5]
    assert zz.Zigzag().graphs(graphs, isolated=False).finish().betti_curves()[0].tolist() == [1, 0]


def test_neighbours_are_those_of_numpy():
    rng = np.random.default_rng(2)
    layers = [rng.normal(size=(60, axes)) for axes in (3, 50, 20)]
    nearest = [np.argsort(cdist(layer, layer, "cosine"))[:, 1:4] for layer in layers]
    graphs = [[(u, v) for u, row in enumerate(rows) for v in row] for rows in nearest]
    assert bars(zz.Zigzag().neighbours(layers, 3, cosine=True)) == bars(zz.Zigzag().graphs(graphs))


def test_radii_landmarks_and_absent_points():
    frames = np.array([SQUARE] * 3)
    assert bars(zz.Zigzag().moving_rips(frames, [0.5, 1.1, 2]))[1] == [[1, 2]]
    assert bars(zz.Zigzag().rips([SQUARE], 1.1, landmarks=2)) == [[[0, np.inf]] * 2, []]
    frames[1, 2, 0] = np.nan
    assert bars(zz.Zigzag().moving_rips(frames, 1.1, nan_is_absent=True))[1] == [[0, 1], [2, np.inf]]
    with pytest.raises(zz.ZZError, match="frame 1, point 2"):
        zz.Zigzag().moving_rips(frames, 1.1)


@pytest.mark.parametrize("dtype", ["u1", "u2", "i4", "f4", ">f8"])
def test_grey_images(dtype):
    grey = np.random.default_rng(3).integers(0, 9, (5, 12, 12)).astype(dtype)
    assert bars(zz.Zigzag().images(grey, threshold=3)) == bars(zz.Zigzag().images(grey >= 3))
    lit = grey <= 6
    between = np.insert(lit, range(1, 5), lit[:-1] & lit[1:], axis=0)
    joined = zz.Zigzag().images(grey, threshold=6, below=True, connectivity=4, join="counted_and")
    assert bars(joined) == bars(zz.Zigzag().images(between, connectivity=4))


def test_hyperedges_and_the_steps_of_pyfzz():
    assert zz.Zigzag(max_dim=1).snapshot([range(20)]).steps == 1350
    assert zz.Zigzag().snapshot([range(200)], top_dim=1).steps == 20100
    steps = [("i", [0]), ("i", [1]), ("i", [0, 1]), ("d", [0, 1])]
    assert [(bar.birth, bar.death) for bar in zz.Zigzag().apply(steps).finish()] == [(1, 4), (2, 2), (4, 4)]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_names_and_dates_come_back(zone):
    days = pd.date_range("2024-03-01 09:00:00.25", periods=4, tz=zone)
    table = pd.DataFrame({"date": days, "source": pd.Categorical(NAMES), "target": np.roll(NAMES, 1)})
    engines = [
        zz.Zigzag().read(table, window="5d"),
        zz.Zigzag().read(table.set_index("date"), window=pd.Timedelta(days=5)),
        zz.Zigzag().read(table.to_dict("list"), window=datetime.timedelta(5)),
        zz.Zigzag().contacts(table[["source", "target"]], table["date"], pd.Timedelta(days=5)),
    ]
    for engine in engines:
        barcode = pickle.loads(pickle.dumps(engine.finish()))
        frame = barcode.to_frame()
        hole = frame[frame["dim"] == 1].iloc[0]
        assert (hole.birth_time, hole.death_time, hole.vertices) == (days[3], days[0] + pd.Timedelta(days=5), NAMES)
        assert str(hole.birth_time.tz) == str(zone) and frame["death_time"].isna().equals(frame["alive"])
        assert barcode.betti_curves(days)[1].tolist() == [0, 0, 0, 1]


def test_a_data_frame_of_tracks_is_read_as_its_file_is(tmp_path):
    table = pd.DataFrame(np.tile(SQUARE, (3, 1)), columns=["x", "y"])
    table = table.assign(frame=np.repeat([0, 1, 2], 4), particle=[2**60, 2**60 + 1, 3, 4] * 3, extra=[[]] * 12)
    table.loc[5, "x"] = np.nan
    table.set_index("frame", drop=False).to_csv(path := tmp_path / "tracks.csv")
    for source in (table.set_index("frame", drop=False), table.convert_dtypes(), table.to_records(index=False), path):
        with pytest.warns(UserWarning) as notes:
            assert bars(zz.Zigzag().read(source, radius=1.1))[1] == [[0, 1], [2, np.inf]]
        assert any("without a position" in str(note.message) for note in notes)


def test_finite_diagrams():
    barcode = zz.Zigzag(max_dim=2).graphs([RING, RING], times=[5, 8]).finish()
    assert [diagram.tolist() for diagram in barcode.finite_diagrams()] == [[[5, 11]], [[5, 11]], []]
    assert barcode.finite_diagrams(9)[1].tolist() == [[5, 9]]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda z: z.graphs(nx.cycle_graph(4)), "as \\[graph\\]"),
        (lambda z: z.graphs([nx.cycle_graph(4)], threshold=1), "graph 0: the edge \\(0, 1\\) has no 'weight'"),
        (lambda z: z.graphs([np.ones((4, 4))]), "go to `matrices`"),
        (lambda z: z.graphs([RING, [(0, 1, 2.5)]]), "graph 0 has no weights"),
        (lambda z: z.graphs([[("a", None)]]), "missing value"),
        (lambda z: z.contacts([["a", np.nan]], [0], 1), "missing value"),
        (lambda z: z.matrices(np.ones((2, 3, 4))), "frames, n, n"),
        (lambda z: z.images(np.ones((1, 3, 3)), connectivity=6), "is 4 or 8, not 6"),
        (lambda z: z.apply([("x", [0])]), "step 0"),
        (lambda z: z.read({"t": [0, 1], "u": ["a", None], "v": ["b", "c"]}, window=1), "row 2: the column `from`"),
        (lambda z: z.read({"t": [0], "u": [[1]], "v": [2]}, window=1), 'the column "u"'),
        (lambda z: z.read({"t": [0], "u": [1], "v": [2]}, window=datetime.timedelta(1)), "set their `unit`"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_nothing(call, words):
    engine = zz.Zigzag()
    with pytest.raises(zz.ZZError, match=words):
        call(engine)
    assert engine.graphs([RING]).finish().labels == []


def test_cycles_in_chosen_dimensions_and_last_cycles():
    def moving(**options):
        graphs = [nx.cycle_graph(4), nx.cycle_graph([0, 1, 2, 5]), nx.cycle_graph([0, 1, 2, 5])]
        return zz.Zigzag(**options).graphs(graphs)

    whole, loops = moving().finish().to_frame(), moving(cycle_dims=[1]).finish().to_frame()
    assert loops["vertices"].tolist() == [row.vertices if row.dim == 1 else [] for row in whole.itertuples()]
    engine = zz.Zigzag(last_cycle_only=True).snapshot([[0]]).snapshot([[0, 1]]).snapshot([[1]])
    component = engine.finish()[0]
    assert component.cycle_at(component.death).simplices.tolist() == [[1]]
    with pytest.raises(zz.ZZError, match="last_cycle_only"):
        component.cycle_at(component.birth)
