"""Values with a class or a unit are converted rightly or refused by name."""

import datetime
import math
import pickle
from decimal import Decimal

import gudhi
import numpy as np
import pandas as pd
import pytest
import zz

RING = [[0, 1], [1, 2], [2, 3], [3, 0]]
SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
NOON = 1_704_110_400
DATES = pd.Series(pd.to_datetime(NOON + np.arange(4), unit="s"))
MINUTE = datetime.timedelta(minutes=1)
NANOSECONDS = NOON * 10**9 + np.arange(4)


def holes(zigzag):
    return zigzag.finish().diagrams()[1].tolist()


def masked(values):
    array = np.ma.array(values, mask=False)
    array.mask.flat[1] = True
    return array


class Metres(np.ndarray):
    magnitude = None


@pytest.mark.parametrize(
    "window", [MINUTE, np.timedelta64(1, "m"), np.timedelta64(60 * 10**9, "ns"), pd.Timedelta("1min")]
)
@pytest.mark.parametrize(
    "times",
    [
        DATES,
        DATES.to_numpy("datetime64[ns]"),
        list(DATES.to_numpy("datetime64[ms]")),
        list(DATES),
        [date.to_pydatetime() for date in DATES],
        zoned := DATES.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"),
        pd.Index(zoned),
        zoned.to_numpy(),
        [date.to_pydatetime() for date in zoned],
    ],
)
def test_dates_are_seconds_since_1970(times, window):
    (hole,) = (bar for bar in zz.Zigzag().contacts(RING, times, window).finish() if bar.dim == 1)
    assert (hole.birth_time, hole.death_time) == (NOON + 3, NOON + 60)
    assert len(hole.cycle_at_time(list(times)[3]).simplices) == 4


def test_every_argument_that_is_a_time_takes_dates_and_durations(tmp_path):
    start, later = DATES[0], DATES[0] + MINUTE
    assert holes(zz.Zigzag().edge_intervals(RING, DATES, [later, math.inf, later, later])) == [[NOON + 3, NOON + 60]]
    assert holes(zz.Zigzag().contacts(RING, DATES - start, MINUTE)) == [[3, 60]]
    assert holes(zz.Zigzag(min_length=MINUTE).contacts(RING, DATES, MINUTE)) == []
    assert holes(zz.Zigzag().moving_rips([SQUARE, SQUARE / 2], 1.2, times=[start, later])) == [[NOON, NOON + 60]]
    assert holes(zz.Zigzag().snapshot(RING, time=start).set_time(later).next_complex().delete([0, 1])) == [
        [NOON, NOON + 60]
    ]
    half = np.datetime64(NOON * 1000 + 500, "ms")
    assert zz.Zigzag().lifetimes([[0]], [[datetime.date(1970, 1, 2), half]]).finish().persistence() == [
        (0, (86400, NOON + 0.5))
    ]
    pd.DataFrame(RING, columns=["from", "to"]).assign(time=DATES).to_csv(tmp_path / "ring.csv", index=False)
    with pytest.warns(UserWarning, match="seconds since 1970"):
        assert holes(zz.Zigzag().read(tmp_path / "ring.csv", window=MINUTE, isolated=False)) == [[NOON + 3, NOON + 60]]
    (tmp_path / "days.csv").write_text("time,from,to\n1,0,1\n")
    with pytest.raises(zz.ZZError, match="set their `unit`"):
        zz.Zigzag().read(tmp_path / "days.csv", window=MINUTE)


def test_other_classes_keep_their_values():
    pairs = pd.DataFrame(np.array(RING) * 10).astype("category")
    assert holes(zz.Zigzag().contacts(pairs, [Decimal("0.5")] * 4, np.float32(2))) == [[0.5, 2.5]]
    assert holes(zz.Zigzag().snapshot(pd.DataFrame(RING, columns=["u", "v"]))) == [[0, math.inf]]
    assert holes(zz.Zigzag().contacts(np.ma.array(RING), NANOSECONDS[0] + np.arange(4) * 10**6, 10**9)) != []


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda z: z.contacts(RING, zoned, 60), "window does not suit times that are dates with a zone"),
        (lambda z: z.contacts(RING, range(4), MINUTE), "window does not suit times that are numbers"),
        (lambda z: z.contacts(RING, DATES, np.timedelta64(1, "M")), "window is in timedelta64"),
        (lambda z: z.contacts(RING, DATES, DATES[0]), "window must be a number or a duration"),
        (lambda z: z.contacts(RING, DATES.shift(), MINUTE), "times has a missing value, at position 0"),
        (lambda z: z.contacts(RING, [*DATES[:3], zoned[3]], MINUTE), "times mixes kinds"),
        (lambda z: z.contacts(RING, [np.timedelta64(1, "D"), 2, 3, 4], MINUTE), "times mixes kinds"),
        (lambda z: z.contacts(RING, DATES.dt.to_period("s"), 1), "times must be plain real numbers"),
        (lambda z: z.contacts(RING, pd.array([1, None, 2, 3]), 1), "time"),
        (lambda z: z.contacts(RING, range(4), 1, isolated="drop"), "isolated must be True or False"),
        (
            lambda z: z.edge_intervals(RING, DATES, zoned),
            "starts and ends are of two kinds: dates, and dates with a zone",
        ),
        (lambda z: z.contacts(RING, NANOSECONDS, 10**9), "times: 1704110400000000000 and"),
        (lambda z: z.contacts(RING, NANOSECONDS.astype("u8"), 10**9), "too close"),
        (lambda z: z.contacts(RING, NANOSECONDS.astype("M8[ns]"), MINUTE), "too close"),
        (lambda z: z.edge_intervals(RING[:2], NANOSECONDS[[0, 0]], [int(NANOSECONDS[1]), math.inf]), "too close"),
        (lambda z: z.levelset(NANOSECONDS), "values: "),
        (lambda z: z.levelset([2**70 + 1, 2**70]), "too large for doubles"),
        (lambda z: z.levelset(DATES), "values must be plain real numbers"),
        (lambda z: z.contacts(RING, np.zeros(4, "datetime64[s]"), 1), "convert the times"),
        (lambda z: z.levelset([1, 2], width=np.timedelta64(1, "ns")), "`width` needs a number"),
        (lambda z: z.contacts(masked(RING), range(4), 1), "pairs has masked values"),
        (lambda z: z.snapshot(masked(RING)), "vertices has masked values"),
        (lambda z: z.snapshot(list(masked(RING))), "vertices has masked values"),
        (lambda z: z.insert(masked([1, 2])), "a vertex has masked values"),
        (lambda z: z.apply(masked([1, 1]), [[0], [1]]), "ops has masked values"),
        (lambda z: z.moving_rips([SQUARE, masked(SQUARE)], 1), "positions has masked values"),
        (lambda z: z.moving_rips([SQUARE.view(Metres)], 1), "positions has a unit"),
        (lambda z: z.moving_rips([SQUARE * 1j], 1), "positions must be plain real numbers"),
        (lambda z: z.rips([SQUARE, SQUARE[:, :1]], 1), "cloud 1 has 1 axes"),
        (lambda z: z.images([masked(SQUARE)]), "frames has masked values"),
        (lambda z: z.images([[1, math.nan]]), r"frames has NaN at \[0, 1\]"),
        (lambda z: z.images([[1, None]]), "frames must be numbers or truth values, not None"),
        (lambda z: z.images([["0", "1"]]), "frames must be numbers"),
        (lambda z: z.apply_cells([1], np.array([2.0**60]), [0], [[]]), "cells are too large to be exact"),
        (lambda z: z.snapshot([[None]]), "vertices must be whole numbers"),
    ],
)
def test_what_would_be_misread_is_refused_and_leaves_nothing(call, words):
    zigzag = zz.Zigzag()
    with pytest.raises(zz.ZZError, match=words):
        call(zigzag)
    assert holes(zigzag.contacts(RING, range(4), 9)) == [[3, 9]]


def test_times_must_agree_from_one_call_to_the_next():
    with pytest.raises(zz.ZZError, match="other times are dates"):
        zz.Zigzag().insert([0], time=DATES[0]).set_time(5)
    with pytest.raises(zz.ZZError, match="too close"):
        zz.Zigzag().insert([0], time=int(NANOSECONDS[0])).insert([1], time=int(NANOSECONDS[1]))
    with pytest.raises(zz.ZZError, match="min_length does not suit"):
        zz.Zigzag(min_length=MINUTE).moving_rips([SQUARE], 1)
    with pytest.raises(zz.ZZError, match="the times of these bars are numbers"):
        zz.Zigzag().insert([0], time=1).finish()[0].cycle_at_time(DATES[0])


def test_by_default_no_bar_shows_where_the_cliques_were_cut_off():
    everyone = [(u, v) for v in range(4) for u in range(v)]
    assert [len(rows) for rows in zz.Zigzag().contacts(everyone, [0] * 6, 1).finish().diagrams()] == [4, 0]
    assert len(zz.Zigzag().contacts(everyone, [0] * 6, 1, top_dim=2).finish().diagrams()) == 2
    assert len(zz.Zigzag(max_dim=2).contacts(everyone, [0] * 6, 1, top_dim=2).finish().diagrams()[2]) == 1


def test_there_is_a_diagram_for_each_dimension_even_after_pickling():
    barcode = pickle.loads(pickle.dumps(zz.Zigzag(max_dim=2).insert([0]).finish()))
    assert [rows.shape for rows in barcode.diagrams()] == [(1, 2), (0, 2), (0, 2)]


def test_falling_times_are_negated_for_other_tools_or_warned_of():
    points = [[0, 0], [1.2, 1.2], [0, 1.1], [1, 0], [0.51, 0.49]]
    barcode = zz.Zigzag().oscillating_rips(points, 1.76, 2).finish()
    ((birth, death),) = barcode.diagrams(rising=False)[1]
    assert birth == 1 > death and barcode.persistence()[-1] == (1, (-1, -death))
    assert gudhi.bottleneck_distance(barcode.diagrams()[1], []) == pytest.approx((1 - death) / 2)
