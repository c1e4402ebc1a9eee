import numpy as np
import pytest

from cgpack.engine.pricing.smoothing import Smoother

LOW, HIGH, NOW = np.array([10.0]), np.array([20.0]), np.array([100.0])


def test_the_duals_are_left_alone_until_there_is_a_centre():
    smoother = Smoother(blindly=False)
    smoother.learn(LOW, 5, claimed=False)
    assert not smoother.active and smoother.blend(NOW, exact=True) == 100


def test_the_centre_weighs_a_half_under_exact_pricing_and_more_without():
    smoother = Smoother(blindly=False)
    smoother.learn(LOW, 5, claimed=True)
    assert smoother.active and smoother.blend(NOW, exact=True) == 5 + 50
    assert smoother.blend(NOW, exact=False) == pytest.approx(7 + 30)


@pytest.mark.parametrize("blindly", [False, True])
@pytest.mark.parametrize(("bound", "blend"), [(4, 55), (5, 55), (6, 60)])
def test_only_a_better_bound_moves_the_centre(blindly, bound, blend):
    smoother = Smoother(blindly)
    smoother.learn(LOW, 5, claimed=True)
    smoother.learn(HIGH, bound, claimed=True)
    assert smoother.blend(NOW, exact=True) == blend


def test_blindly_the_centre_follows_every_round_and_any_bound_then_moves_it():
    smoother = Smoother(blindly=True)
    smoother.learn(LOW, 5, claimed=True)
    smoother.learn(HIGH, 0, claimed=False)
    assert smoother.blend(NOW, exact=True) == 60
    smoother.learn(LOW, 1, claimed=True)
    assert smoother.blend(NOW, exact=True) == 55


def test_forgetting_drops_the_centre_and_its_bound():
    smoother = Smoother(blindly=False)
    smoother.learn(LOW, 5, claimed=True)
    smoother.forget()
    assert not smoother.active
    smoother.learn(HIGH, 1, claimed=True)
    assert smoother.blend(NOW, exact=True) == 60
