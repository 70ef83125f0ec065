"""Ordinary uses give what they seem to, or are refused, and the host is left as it was."""

import copy
import ctypes
import datetime
import faulthandler
import io
import pickle
import signal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import zz
from scipy.spatial.distance import cdist

RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float)
DAYS = pd.date_range("2024-03-01", periods=4)
TABLES = [
    pd.DataFrame,
    pl.from_pandas,
    pa.Table.from_pandas,
    lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
]


def met(times, **more):
    return pd.DataFrame({"time": times, "from": list("abcd"), "to": list("bcda"), **more})


def test_a_frame_of_bars_does_not_depend_on_shrinking():
    rng = np.random.default_rng(0)
    pairs, times = np.argwhere(~np.eye(12, dtype=bool))[rng.integers(0, 132, 300)], rng.integers(0, 90, 300)
    shrunk, whole = (zz.Zigzag(shrink=shrink).contacts(pairs, times, 9).finish() for shrink in (True, False))
    assert len(shrunk) > 30 and shrunk.to_frame(vertices=False).equals(whole.to_frame(vertices=False))


def test_a_file_and_its_array_have_the_same_features(tmp_path):
    frames = np.array([3 * SQUARE, 3 * SQUARE, SQUARE])
    np.save(tmp_path / "frames.npy", frames)
    for engine in (zz.Zigzag().read(tmp_path / "frames.npy", radius=1.1), zz.Zigzag().moving_rips(frames, 1.1)):
        assert engine.finish().finite_diagrams()[1].tolist() == [[2, 3]]
    full = zz.Zigzag().images(np.ones((2, 3, 3))).finish()
    assert zz.Barcode.from_bytes(full.to_bytes()).finite_diagrams()[1].shape == (0, 2)


def test_min_length_needs_a_unit_with_dates():
    window = datetime.timedelta(5)
    for build in (lambda z: z.contacts(RING, DAYS, window), lambda z: z.read(met(DAYS), window=window)):
        with pytest.raises(zz.ZZError, match="min_length does not suit"):
            build(zz.Zigzag(min_length=2))
        assert len(build(zz.Zigzag(min_length=datetime.timedelta(2))).finish().diagrams()[1]) == 1


def test_data_frames_go_by_their_labels():
    gaps = pd.DataFrame(cdist(SQUARE, SQUARE), index=list("abcd"), columns=list("abcd"))
    numbered = pd.DataFrame(gaps.to_numpy())
    for matrices in ([gaps.loc[list("bacd")]], [gaps, gaps[list("dcba")]], [numbered.loc[[1, 0, 2, 3]]]):
        assert zz.Zigzag().matrices(matrices, threshold=1, distances=True).finish().persistence()[-1] == (
            1,
            (0, np.inf),
        )
    with pytest.raises(zz.ZZError, match="other labels"):
        zz.Zigzag().matrices([gaps.set_axis(list("wxyz"))], threshold=1)
    points = pd.DataFrame(SQUARE * [1, 0.9], columns=["x", "y"])
    hole = zz.Zigzag().moving_rips([points, points.loc[[1, 0, 2, 3], ["y", "x"]]], 1.1).finish()[-1]
    assert np.array_equal(hole.geometry(0), hole.geometry(1))


def test_the_names_of_points_are_numbered_as_they_come():
    names = np.array(["west", "south", "east", "north"], np.dtypes.StringDType())
    barcode = zz.Zigzag().rips([SQUARE], 1.1, ids=[names]).finish()
    assert barcode.labels == names.tolist()
    assert np.array_equal(SQUARE[barcode[-1].cycle_at(0).simplices], barcode[-1].geometry(0))
    assert zz.Zigzag().contacts(names[np.array(RING)], [1, 2, 3, 4], 5).finish().labels == sorted(names)


def test_an_edge_without_the_weight_that_a_threshold_needs_is_refused():
    with pytest.raises(zz.ZZError, match="has no 'weight'"):
        zz.Zigzag().graphs([[(0, 1, {"length": 5})]], threshold=2)


@pytest.mark.parametrize("table", TABLES)
def test_zones_are_kept(table):
    times, window = DAYS.tz_localize("Europe/Oslo"), datetime.timedelta(5)
    columns = table(met(times))
    for engine in (zz.Zigzag().read(columns, window=window), zz.Zigzag().contacts(RING, columns["time"], window)):
        for other in (datetime.datetime(2025, 1, 1), 2e9):
            with pytest.raises(zz.ZZError, match="dates with a zone"):
                engine.insert([9], time=other)
        barcode = pickle.loads(pickle.dumps(engine.finish()))
        assert str(barcode.to_frame()["birth_time"].iloc[-1]) == "2024-03-04 00:00:00+01:00"
        with pytest.raises(zz.ZZError, match="dates with a zone"):
            barcode[-1].cycle_at_time(DAYS[-1])


@pytest.mark.parametrize("table", TABLES)
def test_large_integers_stay_apart_or_are_refused(table):
    close = pd.Timestamp("2024-01-01") + pd.to_timedelta([0, 50, 100, 150], "ns")
    with pytest.raises(zz.ZZError, match="too close"):
        zz.Zigzag().read(table(met(close)), window="1s")
    ids = pd.array([2**60, 2**60 + 1, 2**60 + 2, None], "Int64")
    with pytest.warns(UserWarning, match="without an id"):
        engine = zz.Zigzag().read(
            table(pd.DataFrame({"t": 0, "id": ids, "x": SQUARE[:, 0], "y": SQUARE[:, 1]})), radius=1
        )
    assert engine.finish().labels[:3] == [str(2**60 + k) for k in range(3)]
    with pytest.raises(zz.ZZError, match="too close"):
        zz.Zigzag().images([[2**60, 2**60 + 1]], threshold=2**60)


def test_a_pickled_bar_has_only_itself():
    points = np.random.default_rng(0).random((10, 2000, 2))
    barcode = zz.Zigzag().moving_rips(points, 0.03).finish()
    bar = barcode[-1]
    stored = pickle.dumps(bar)
    assert len(stored) < 3000 and pickle.loads(stored) == bar == copy.deepcopy(bar)
    assert np.array_equal(pickle.loads(stored).geometry(), bar.geometry())


def test_only_true_cancels():
    log, frames = io.StringIO(), np.random.default_rng(0).random((20, 2000, 2))
    zz.Zigzag(on_progress=lambda *report: log.write(str(report))).moving_rips(frames, 0.03).finish()
    assert "finish" in log.getvalue()
    with pytest.raises(zz.ZZError, match="cancelled"):
        zz.Zigzag(on_progress=lambda *_: np.True_).moving_rips(frames, 0.03)


def installed(number):
    """The handler and the flags in Linux's `struct sigaction`."""
    action = (ctypes.c_uint64 * 64)()
    ctypes.CDLL(None).sigaction(number, None, action)
    return action[0], action[17] & 0xFFFFFFFF


@pytest.mark.parametrize("has_callback", [False, True])
def test_the_handlers_of_the_process_stay_as_they_were(has_callback):
    before, during = signal.signal(signal.SIGUSR1, lambda *_: None), []
    signal.siginterrupt(signal.SIGUSR1, False)
    faulthandler.register(signal.SIGINT, file=2, chain=True)
    try:
        expected = [installed(signal.SIGINT), installed(signal.SIGUSR1)]
        on_bar = (
            (lambda _: during.append([installed(signal.SIGINT), installed(signal.SIGUSR1)])) if has_callback else None
        )
        zz.Zigzag(on_bar=on_bar).moving_rips([SQUARE], 1.1).finish()
        assert [*during, [installed(signal.SIGINT), installed(signal.SIGUSR1)]] == [expected] * (1 + 2 * has_callback)
    finally:
        faulthandler.unregister(signal.SIGINT)
        signal.signal(signal.SIGUSR1, before)


def test_a_signal_stops_work_that_has_no_callback():
    def handler(*_):
        raise TimeoutError

    points, before = np.random.default_rng(0).random((20_000, 3)), signal.signal(signal.SIGALRM, handler)
    engine = zz.Zigzag()
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        with pytest.raises(TimeoutError):
            engine.oscillating_rips(points, 2, 3)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert engine.steps == 0
