import gc
import io
import math
import multiprocessing
import os
import pickle
import signal
import threading
import weakref
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import zz

INF = math.inf
OPS = [True] * 7 + [False] * 3
SIMPLICES = [[0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2], [0, 1, 2], [1, 2], [0, 1]]
BARS = [(0, 1, 10), (0, 2, 3), (0, 3, 4), (0, 10, 10), (1, 6, 6), (1, 8, 8)]
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
RING = [[0, 1], [1, 2], [2, 3], [3, 0]]


def triangle(field=2, **options):
    return zz.Zigzag(field=field, **options).apply(OPS, SIMPLICES).finish()


def intervals(barcode):
    return [(bar.dim, bar.birth, bar.death) for bar in barcode]


def diagram(zigzag):
    return sorted((dim, *ends) for dim, ends in zigzag.finish().persistence(rising=False))


@pytest.mark.parametrize("algorithm", ["wired", "batch"])
def test_steps_in_and_cycles_out(algorithm):
    barcode = triangle(3, algorithm=algorithm, verify=True, threads=1)
    assert intervals(barcode) == BARS and repr(barcode) == "<zz.Barcode: 6 bars of 10 steps over Z3>"
    hole = barcode[-2]
    assert (hole.alive, hole.born_by_insertion, hole.died_by_insertion) == (False, True, True)
    del barcode
    gc.collect()
    for cycle in (*hole.cycles(), hole.cycle_at(6), hole.cycle_at_time(6.5)):
        assert (cycle.first, cycle.last, cycle.simplices.tolist()) == (6, 6, [[0, 1], [0, 2], [1, 2]])
        assert cycle.coefficients.tolist() in ([1, 2, 1], [2, 1, 2])
    assert len(hole.compact()[0].simplices) == 3


def test_flat_arrays_of_any_integer_type():
    for dtype in (np.int64, np.uint32, np.int16, np.float64):
        vertices = np.repeat(np.concatenate(SIMPLICES), 2).astype(dtype)[::2]
        assert intervals(zz.Zigzag().apply(np.array(OPS), vertices, sizes=list(map(len, SIMPLICES))).finish()) == BARS


def test_options():
    assert intervals(triangle(max_dim=0, min_length=3)) == BARS[:1]
    assert [bar.boundary for bar in triangle(boundary=True)] == [False] * 6 + [True] * 3
    assert len(triangle(representatives=False).to_arrays()["size"]) == 0
    with pytest.raises(zz.ZZError, match="memory cap"):
        triangle(memory_cap=100)


@pytest.mark.parametrize(
    ("call", "status", "words"),
    [
        (lambda z: z.insert([0, 1]), "missing_face", r"step 1: cannot insert \[0, 1\]"),
        (lambda z: z.delete([3]), "not_present", "step 1"),
        (lambda z: z.insert([-1]), "invalid_argument", "not -1"),
        (lambda z: z.apply([True], [[2**32]]), "invalid_argument", "whole numbers"),
        (lambda z: z.apply([True], [[1.5]]), "invalid_argument", "whole numbers"),
        (lambda z: z.apply([True, True], [[1]]), "invalid_argument", "ops has the shape"),
        (lambda z: z.apply([True], [1], sizes=[2]), "invalid_argument", "add up to 2"),
        (lambda z: z.moving_rips(SQUARE, 1), "invalid_argument", "3 axes"),
        (lambda z: z.snapshot([[1]], join="sum"), "invalid_argument", 'not "sum"'),
        (lambda z: z.read("no such file"), "io", "no such file"),
    ],
)
def test_a_refusal_is_an_exception_and_the_engine_goes_on(call, status, words):
    zigzag = zz.Zigzag().insert([0])
    with pytest.raises(zz.ZZError, match=words) as caught:
        call(zigzag)
    assert pickle.loads(pickle.dumps(caught.value)).status == status
    assert intervals(zigzag.apply(OPS[1:], SIMPLICES[1:]).finish()) == BARS


def test_times_snapshots_and_cells():
    zigzag = zz.Zigzag().insert([0, 1, 2], faces=True, time=0.5).delete([0, 1, 2], time=2).set_time(3)
    assert diagram(zigzag.delete([0], cofaces=True)) == [(0, 0.5, INF), (1, 2, 3)]
    zigzag = zz.Zigzag().snapshot(RING[:3]).snapshot(RING[1:], join="counted_union").next_complex().insert([9])
    assert diagram(zigzag) == [(0, 0, INF), (0, 3, INF), (1, 1, 2)]
    big = 2**64 - 1
    zigzag = zz.Zigzag(field=3).insert_cell(big, 0).insert_cell(1, 0).insert_cell(2, 1, [1, big], [1, -1])
    barcode = zigzag.delete_cell(2).finish()
    assert barcode[-1].cycle_at(4).cells.tolist() == [1, big] and barcode[-1].cycles()[0].simplices.shape == (0, 1)


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lambda z: z.moving_rips([SQUARE, SQUARE / 2], 1.2, times=[5, 6]), [(0, 5, INF), (1, 5, 6)]),
        (lambda z: z.rips([SQUARE, SQUARE[:3]], 1.2, ids=[range(4), range(3)]), [(0, 0, INF), (1, 0, 1)]),
        (lambda z: z.oscillating_rips([[0], [2]], 1, 1, to_zero=False), [(0, 2, INF)]),
        (lambda z: z.contacts(RING, [1, 2, 3, 4], 4, isolated=False), [(0, 1, 8), (1, 4, 5)]),
        (lambda z: z.edge_intervals(RING, [0] * 4, [3, INF, INF, INF]), [(0, 0, INF), (1, 0, 3)]),
        (lambda z: z.images(np.arange(18).reshape(2, 3, 3) != 4), [(0, 0, INF), (1, 0, 1)]),
        (lambda z: z.levelset(np.array([[0, 0], [2, 2], [1, 1]]).T), [(0, 0, 2), (0, 1, 2)]),
        (lambda z: z.levelset([0, 2, 1], RING[:2], width=0.5), [(0, 0, 0.5), (0, 1, 1.5), (0, 2, 2.5)]),
        (lambda z: z.lifetimes([[7]], [[1, 2, 3]]), [(0, 1, 2), (0, 3, INF)]),
    ],
)
def test_builders(build, expected):
    assert diagram(build(zz.Zigzag(max_dim=1, verify=True))) == expected


@pytest.mark.parametrize("shrink", [True, False])
def test_tight_cycles_go_round_one_hole_each(shrink):
    frames = np.ones((2, 7, 9), bool)
    frames[:, 3, 3] = frames[:, 3, 5] = False
    barcode = pickle.loads(pickle.dumps(zz.Zigzag(tight=True, shrink=shrink, verify=True).images(frames).finish()))
    sides = [bar.cycle_at(1).cells.tolist() for bar in barcode if bar.dim == 1]
    assert sorted(sides) == [[centre + step for step in (-19, -1, 1, 19)] for centre in (7 * 19 + 7, 7 * 19 + 11)]
    chord = [*RING, [0, 2]]
    assert [len(bar.cycle_at(0).simplices) for bar in zz.Zigzag(tight=True).snapshot(chord).finish()] == [1, 3, 3]


def test_a_file_with_names(tmp_path):
    (tmp_path / "é.csv").write_text("time;from;to;mood\n1,5;Zoë;Al;glad\n", "utf-16")
    with pytest.warns(UserWarning, match="mood"):
        barcode = zz.Zigzag().read(tmp_path / "é.csv", window=2, top_dim=1).finish()
    assert barcode.labels == ["Al", "Zoë"] and barcode.diagrams()[0].tolist() == [[1.5, INF], [3.5, INF]]


def test_streaming():
    bars = []
    with zz.Zigzag(on_bar=bars.append) as zigzag:
        zigzag.apply(OPS[:6], SIMPLICES[:6])
        assert (intervals(bars), zigzag.betti(1), zigzag.steps) == (BARS[1:3], 1, 6)
        assert len(zigzag.living()[1].cycles()[-1].simplices) == 3
        assert len(zigzag.apply(OPS[6:], SIMPLICES[6:]).finish()) == 0
    assert sorted(intervals(bars)) == BARS and len(bars[2].cycles()[0].simplices) == 3
    with pytest.raises(zz.ZZError, match="closed"):
        zigzag.insert([0])


def test_what_a_callback_raises_comes_out():
    with pytest.raises(ZeroDivisionError):
        triangle(on_bar=lambda bar: 1 / 0)
    with pytest.raises(zz.ZZError, match="cancelled"):
        triangle(on_progress=lambda stage, done, total: stage == "steps")
    zigzag = zz.Zigzag(on_bar=lambda bar: zigzag.insert([9]))
    with pytest.raises(zz.ZZError, match="another call"):
        zigzag.apply(OPS, SIMPLICES)


def test_ctrl_c_from_another_thread_stops_long_work():
    zigzag, frames = zz.Zigzag(), np.random.default_rng(0).random((3000, 1000, 2))
    # A shell makes its background jobs ignore the signal.
    signal.signal(signal.SIGINT, handler := signal.default_int_handler)

    def interrupt():
        while not zigzag._session.busy.locked():
            pass
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        zigzag.moving_rips(frames, 0.03)
    assert signal.getsignal(signal.SIGINT) is handler and zigzag.finish().last_index < 2999


def test_the_gil_is_released(tmp_path):
    # The reader waits inside the library until this thread writes, which needs the GIL.
    os.mkfifo(tmp_path / "pipe")
    zigzag = zz.Zigzag()
    reader = threading.Thread(target=zigzag.read, args=[tmp_path / "pipe"])
    reader.start()
    (tmp_path / "pipe").write_text("i 0\n")
    reader.join()
    assert zigzag.steps == 1


def test_handles_are_freed_without_the_cycle_collector():
    zigzag = zz.Zigzag(on_bar=id, keep_bars=True)
    barcode = zigzag.insert([0]).finish()
    handles = [weakref.ref(zigzag._session.handle), weakref.ref(barcode._handle)]
    del zigzag, barcode
    assert [handle() for handle in handles] == [None, None]


def test_results_travel_between_processes_and_as_arrays():
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        barcodes = list(pool.map(triangle, [2, 5]))
    assert [(barcode.field, intervals(barcode)) for barcode in barcodes] == [(2, BARS), (5, BARS)]
    assert len(pickle.loads(pickle.dumps(barcodes[1][4])).cycles()[0].simplices) == 3
    assert b"_result" not in pickle.dumps(barcodes[0])
    np.savez(file := io.BytesIO(), **barcodes[0].to_arrays())
    arrays = np.load(io.BytesIO(file.getvalue()))
    assert arrays["bar"].tolist() == list(range(6)) and arrays["vertices"].size == 19
    many = zz.Zigzag().apply([True] * 20000, np.arange(20000)[:, None]).finish().to_arrays()
    assert many["vertices"].tolist() == many["bar"].tolist() == list(range(20000))


def test_plot():
    from matplotlib.figure import Figure

    axes = triangle().plot(Figure().subplots())
    assert [len(lines.get_segments()) for lines in axes.collections] == [4, 2]
    assert not zz.Zigzag().finish().plot(Figure().subplots()).collections


def test_a_periodic_box_as_sides_a_matrix_or_one_for_each_frame():
    square = np.array([[[9.5, 9.5], [0.5, 9.5], [0.5, 0.5], [9.5, 0.5]]] * 3)
    for box in (10, [10, 10], np.diag([10, 10]), [[10, 10]] * 3, [[[10, 0], [10, 10]]] * 3):
        _, hole = zz.Zigzag(tight=True).moving_rips(square, 1.1, box=box).finish()
        assert np.ptp(hole.geometry(1), axis=(0, 1)).tolist() == [1, 1]
    assert len(zz.Zigzag().neighbours(square, 2, box=10).finish()) == 2
    assert hole.plot().get_xlim()[1] > 10.5
