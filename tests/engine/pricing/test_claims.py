"""At the values 3 and 2, AA earns 6 and ABB earns 7."""

import pytest

from cgpack.engine.pricing.claims import BoundsRevoked
from cgpack.engine.pricing.dispatcher import Claim
from cgpack.engine.pricing.serving import PluginStatistics, PoolPricer
from cgpack.plugin import Pace
from tests.engine.by_hand import bars, column, order, shared_for
from tests.support import request


def claiming(bound, where, caps=(3, 3)):
    source = bars()
    column(source, "AA")
    claims = shared_for(order(source)).claims
    pricer = PoolPricer(source.pool, PluginStatistics("boaster", bounds=1), Pace.PROOF)
    getattr(claims, where).append(Claim(pricer, request([3, 2], caps), bound, argument=""))
    return claims, source


@pytest.mark.parametrize("where", ["at_root", "at_nodes"])
def test_a_pattern_that_is_found_later_revokes_a_claim(where):
    claims, source = claiming(6, where)
    claims.audit()
    assert claims.trusted and len(getattr(claims, where)) == 1
    column(source, "ABB")
    with pytest.raises(BoundsRevoked):
        claims.audit()
    assert claims.trusted and not claims.at_root and not claims.at_nodes


@pytest.mark.parametrize(("bound", "caps"), [(7, (3, 3)), (6, (3, 1))])
def test_a_claim_stands_against_a_pattern_that_only_meets_it_or_passes_its_caps(bound, caps):
    claims, source = claiming(bound, "at_root", caps)
    column(source, "ABB")
    claims.audit()
    assert len(claims.at_root) == 1


def test_a_plug_in_that_is_set_aside_elsewhere_is_noticed_once():
    shared = shared_for(order(bars()))
    shared.pricing.dispatcher.revoked += 1
    assert not shared.claims.trusted
    with pytest.raises(BoundsRevoked):
        shared.claims.require_trusted()
    shared.claims.require_trusted()
    assert shared.claims.trusted
