"""Tightening the bars of a result."""

import pickle

import numpy as np
import pytest
import zz

TOWN = np.random.default_rng(0).permutation(np.indices((7, 7)).reshape(2, -1).T)


@pytest.fixture
def loose():
    return pickle.loads(pickle.dumps(zz.Zigzag().moving_rips([TOWN, TOWN], 1.1).finish()))


def sizes(barcode):
    return {len(bar.cycle_at(1).simplices) for bar in barcode if bar.dim == 1}


def test_bars_are_chosen_by_number_by_themselves_or_by_a_mask(loose):
    assert max(sizes(loose)) > 4 and not loose.tight.any()
    for chosen in ([3], -1, loose[3], [loose[3], 5], np.array([3]), range(1, 3), loose.bars["dim"] == 1):
        tight = loose.tighten(chosen, threads=1, verify=True)
        assert list(tight) == list(loose) and sizes(tight) == {4}
        assert [bar.tight for bar in pickle.loads(pickle.dumps(tight))] == [bar.dim == 1 for bar in loose]
    assert loose.tighten().tight.all() and not loose.tighten([]).tight.any()


def test_a_wrong_choice_is_named(loose):
    other = zz.Zigzag().insert([0]).finish()[0]
    for chosen, words in (([37], "bar 37 is out of range"), ([True], "mask has 1 entries"), (other, "another barcode")):
        with pytest.raises(zz.ZZError, match=words):
            loose.tighten(chosen)
    with pytest.raises(zz.ZZError, match="has not kept its complexes"):
        zz.Zigzag(keep_data=False).moving_rips([TOWN], 1.1).finish().tighten()
    with pytest.raises(zz.ZZError, match="cancelled"):
        loose.tighten(on_progress=lambda *_: True)


def test_pictures_are_tight_unless_asked_otherwise(loose):
    bar = max(loose, key=lambda bar: len(bar.cycle_at(0).simplices))
    drawn = [len(bar.plot_strip(1, tight=tight).axes[0].collections[-1].get_segments()) for tight in (True, False)]
    assert drawn == [4, len(bar.cycle_at(0).simplices)]
    assert [("Some cycles are loose" in loose.page(tight=tight).html) for tight in (True, False)] == [False, True]
