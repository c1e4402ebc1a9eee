import numpy as np

from cgpack.plugin import Piece, Problem, Space
from cgpack_separate.bench import Bench


def test_a_separation_that_is_left_less_than_one_unit_of_work_ends():
    triangle = Piece(outline=((0, 0), (10, 0), (0, 10)), angles=(0,))
    bench = Bench(Problem("shapes", Space(length=11, width=11), (triangle,)), places=2)
    bench.seed(np.random.default_rng(0))
    assert bench.crowd([(0, 4, 4, 0), (0, 4, 4, 0)], [], bench.room)
    stops = [True, False, False]
    assert not bench.separate(patience=10**6, most_work=0.5, stop=stops.pop)
    assert stops, "it spun until it was stopped"
