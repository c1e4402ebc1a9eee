import numpy as np
import pytest
from attrs import evolve

from tests.engine.by_hand import bars, coil, ints, layout, word_of


def pool_of(*words, source=None):
    source = source or bars()
    for word in words:
        source.pool.add(layout(source, word), author=word.lower())
    return source.pool


def test_layouts_with_the_same_pieces_are_one():
    pool = pool_of("ABB", "AA", "BAB")
    assert pool.counts == [((0, 1), (1, 2)), ((0, 2),)] and pool.authors == ["abb", "aa"]
    assert pool.row(0).tolist() == [1, 2] and pool.row(1).tolist() == [2, 0]


def test_strokes_of_different_pitch_are_not_one_and_earn_by_their_length():
    source = coil()
    stroke = layout(source, "AA")
    assert [source.pool.add(each) for each in (stroke, evolve(stroke, pitch=10), stroke)] == [0, 1, 0]
    assert source.pool.worth(ints(20, 0)).tolist() == [40 / 8, 40 / 10]
    assert source.pool.worth(ints(20, 0), ints(1)).tolist() == [4]


def test_worth_is_the_sum_of_the_values():
    pool = pool_of("AA", "ABB", "BBB")
    assert pool.worth(ints(5, 2)).tolist() == [10, 9, 6]
    assert pool.worth(ints(5, 2), ints(2, 0)).tolist() == [6, 10]
    assert pool.worth_within(ints(5, 2), caps=ints(1, 1)).tolist() == [5, 7, 2]


def test_the_tables_grow_and_keep_what_they_hold():
    pool = pool_of(*("A" * count for count in range(1, 40)), "AB", source=bars(room=200))
    assert pool.worth(ints(1, 100)).tolist() == [*range(1, 40), 101]


def test_a_grid_holds_as_many_as_fit_or_are_asked_for():
    pool = bars((4, 11)).pool
    assert [word_of(pool, pool.grid(0, most)) for most in (1, 2, 3)] == ["A", "AA", "AA"]
    assert pool.grid(1, 1) is None


def test_trimming_keeps_what_is_within_the_caps():
    pool = pool_of("ABB")
    assert pool.trimmed(0, ints(1, 2)) == 0 and pool.trimmed(0, ints(0, 0)) is None
    assert word_of(pool, pool.trimmed(0, ints(1, 1))) == "AB" and pool.authors == ["abb", "abb"]


@pytest.mark.parametrize(("limit", "kept"), [(3, "ABB"), (2, "AB"), (1, "A")])
def test_pieces_that_share_a_limit_are_cut_down_to_it(limit, kept):
    source = bars()
    source.pool.groups.append(([0, 1], limit))
    assert word_of(pool_of("ABB", source=source), 0) == kept


@pytest.mark.parametrize(
    ("caps", "skip", "subsets", "allowed"),
    [
        ((2, 3), [], False, "AA AB ABB BBB"),
        ((1, 2), [], False, "AB ABB"),
        ((2, 3), [(1, 2)], False, "AA AB BBB"),
        ((2, 3), [(1, 2)], True, "AA BBB"),
        ((1, 3), [(1, 2), (0, 3)], False, "AB"),
    ],
)
def test_what_a_node_allows(caps, skip, subsets, allowed):
    pool = pool_of("AA", "AB", "ABB", "BBB")
    mask = pool.allowed(np.arange(4), ints(*caps), ints(*skip).reshape(-1, 2), subsets)
    assert " ".join(word_of(pool, index) for index in np.flatnonzero(mask)) == allowed
