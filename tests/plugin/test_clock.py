"""The clock stands still for a compile, and then makes up for it."""

import pytest

from cgpack.plugin import stop


class Wall:
    now = 100.0

    def monotonic(self):
        return self.now


@pytest.fixture
def wall(monkeypatch):
    monkeypatch.setattr(stop, "time", Wall())
    return stop.time


@pytest.mark.parametrize(
    ("limit", "pause", "search"),
    [(10, 4, 6), (12, 20, 4), (3, 20, 1.5), (1, 20, 1), (1, 0.3, 0.7), (0.6, 0.3, 0.5), (0.2, 0.3, 0.2)],
)
def test_a_run_keeps_its_limit_as_long_as_enough_is_left_for_the_search(wall, limit, pause, search):
    clock = stop.Clock()
    with clock.keeping(limit):
        started = clock.now()
        with clock.paused():
            wall.now += pause
        assert clock.now() == started and clock.waited == pytest.approx(pause)
        wall.now += search
        assert clock.now() == pytest.approx(started + limit)
    wall.now += 1
    assert clock.now() == pytest.approx(started + limit + 1)


def test_it_goes_on_only_when_the_last_pause_ends(wall):
    clock = stop.Clock()
    with clock.paused():
        with clock.paused():
            wall.now += 1
        assert clock.waited == 1
        wall.now += 1
    wall.now += 1
    assert (clock.now(), clock.waited) == (101, 2)
