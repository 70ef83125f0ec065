"""However a call is stopped, each bar comes once."""

import signal
import sys
import time

import greenlet
import numpy as np
import pytest
import zz

# Each vertex joins the one before, and so closes one bar.
COUNT = 4000
SIMPLICES = [simplex for v in range(COUNT) for simplex in ([v], [v - 1, v])][2:]
SIMPLICES.insert(0, [0])
OPS = [True] * len(SIMPLICES)
FRAMES = np.random.default_rng(0).random((12, 40, 2))


def ends(bars):
    return sorted((bar.dim, bar.birth, bar.death) for bar in bars)


def persist(call, stopped_by):
    stops = 0
    while True:
        try:
            return call(), stops
        except stopped_by:
            stops += 1


def failing(bars, period):
    def on_bar(bar):
        bars.append(bar)
        if len(bars) % period == 0:
            raise LookupError

    return on_bar


def test_an_exception_stops_the_work_after_its_step():
    zigzag = zz.Zigzag(on_bar=failing(bars := [], 10))
    with pytest.raises(LookupError):
        zigzag.apply(OPS, SIMPLICES)
    assert (len(bars), zigzag.steps, zigzag.rows_done) == (10, 21, 21)
    persist(lambda: zigzag.apply(OPS[zigzag.steps : 301], SIMPLICES[zigzag.steps : 301]), LookupError)
    zigzag.finish()
    assert ends(bars) == ends(zz.Zigzag().apply(OPS[:301], SIMPLICES[:301]).finish())


def test_builders_snapshots_and_finish_are_made_again():
    def snapshots(zigzag):
        complexes = ([[k, k + 1, k + 2], [k + 4], [0, k + 5]] for k in range(9))
        return sum(persist(lambda one=one: zigzag.snapshot(one), LookupError)[1] for one in complexes)

    for feed in (snapshots, lambda zigzag: persist(lambda: zigzag.moving_rips(FRAMES, 0.2), LookupError)[1]):
        zigzag, whole = zz.Zigzag(on_bar=failing(bars := [], 1), keep_bars=True), zz.Zigzag()
        assert feed(zigzag) > 5 and feed(whole) == 0
        kept, stops = persist(zigzag.finish, LookupError)
        assert ends(bars) == ends(kept) == ends(whole.finish()) and stops == sum(bar.alive for bar in bars)


def test_progress_stops_the_work_in_its_midst():
    def on_progress(stage, done, total):
        if done > 0:
            raise LookupError

    zigzag = zz.Zigzag(on_progress=on_progress, on_bar=lambda bar: bar.death == 2 and time.sleep(0.03))
    with pytest.raises(LookupError):
        zigzag.apply([True] * COUNT, [[0], [1], [0, 1], *([v] for v in range(2, COUNT - 1))])
    assert 0 < zigzag.steps < 200


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGALRM, signal.SIGTERM, signal.SIGUSR1])
def test_what_any_signal_handler_raises_comes_out_and_no_bar_is_lost(number):
    def on_bar(bar):
        # The handler runs before the bar is stored.
        if len(bars) % 500 == 7:
            signal.raise_signal(number)
        bars.append(bar)

    def handler(*_):
        sys.exit(3)

    bars, before = [], signal.signal(number, handler)
    try:
        zigzag = zz.Zigzag(on_bar=on_bar)
        _, stops = persist(lambda: zigzag.apply(OPS[zigzag.steps :], SIMPLICES[zigzag.steps :]), SystemExit)
        zigzag.finish()
        assert signal.getsignal(number) is handler
    finally:
        signal.signal(number, before)
    assert stops == COUNT // 500 and ends(bars) == ends(zz.Zigzag().apply(OPS, SIMPLICES).finish())


def test_alarms_at_any_moment_of_a_call_lose_no_bar():
    def handler(_, frame):
        # Only inside the package: elsewhere the exception would end this test.
        while frame and not frame.f_code.co_filename.endswith("_session.py"):
            frame = frame.f_back
        if frame:
            raise TimeoutError

    zigzag, before = zz.Zigzag(on_bar=(bars := []).append), signal.signal(signal.SIGALRM, handler)
    sizes, vertices = np.array(list(map(len, SIMPLICES))), np.concatenate(SIMPLICES)

    def rest():
        at = zigzag.steps
        zigzag.apply(np.ones(len(sizes) - at, bool), vertices[sizes[:at].sum() :], sizes=sizes[at:])

    signal.setitimer(signal.ITIMER_REAL, 1e-3, 1e-3)
    try:
        _, stops = persist(rest, TimeoutError)
        persist(zigzag.finish, TimeoutError)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert stops > 0 and ends(bars) == ends(zz.Zigzag().apply(OPS, SIMPLICES).finish())


def test_a_result_is_not_lost_to_a_signal_that_comes_as_finish_ends(monkeypatch):
    def finish(*arguments, real=zz._native.lib.zz_finish):
        status = real(*arguments)
        signal.raise_signal(signal.SIGINT)
        return status

    signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(zz._native.lib, "zz_finish", finish)
    zigzag = zz.Zigzag().insert([0])
    with pytest.raises(KeyboardInterrupt):
        zigzag.finish()
    assert len(zigzag.finish()) == 1


def test_a_refused_file_or_builder_leaves_nothing(tmp_path):
    (tmp_path / "names.csv").write_text("time,from,to\n1,Al,Bo\n")
    zigzag = zz.Zigzag()
    for refused in (
        lambda: zigzag.read(tmp_path / "names.csv", window=0),
        lambda: zigzag.lifetimes([[0], [0, 1]], [[np.datetime64("2024-01-01")]] * 2),
    ):
        with pytest.raises(zz.ZZError):
            refused()
    barcode = zigzag.contacts([[0, 1]], [1], 2).finish()
    assert (barcode.labels, len(barcode)) == ([], 2)


def test_a_progress_callback_may_switch_greenlets_while_threads_are_at_work():
    """A switch moves the caller's stack away, and the other greenlet writes over it."""
    frames, switches = np.random.default_rng(1).random((30, 3000, 2)), []

    def descend(depth):
        # Each call through `map` takes room on the C stack.
        return sum(map(descend, [depth - 1])) if depth else 0

    def write_over_the_stack():
        while True:
            switches.append(descend(150))
            other.parent.switch()

    other = greenlet.greenlet(write_over_the_stack)
    other.switch()
    zigzag = zz.Zigzag(max_dim=1, threads=3, on_progress=lambda *_: other.switch() and False)
    bars = zigzag.moving_rips(frames, 0.03).finish()
    assert len(switches) > 2
    assert ends(bars) == ends(zz.Zigzag(max_dim=1, threads=1).moving_rips(frames, 0.03).finish())
