"""What the search knows of each plug-in that serves it."""

from attrs import define, field

from cgpack.engine.master.pool import Pool
from cgpack.engine.pricing.instances import PricerInstance
from cgpack.engine.tuning import SHARED_EFFORT
from cgpack.plugin.contract import Pace


@define(eq=False)
class PluginStatistics:
    """What one plug-in has cost and given."""

    name: str
    foreign: bool = False
    calls: int = 0
    seconds: float = 0
    longest: float = 0  # of its calls, in seconds
    patterns: int = 0
    bounds: int = 0
    set_aside: str | None = None


@define(eq=False)
class PoolPricer:
    """One plug-in serving one pool."""

    pool: Pool
    statistics: PluginStatistics
    pace: Pace
    instances: list[PricerInstance] = field(factory=list)
    exhausted: bool = True  # at its last call

    def searches(self, effort: float) -> bool:
        """Whether two calls at once would find more than one."""
        persists = self.pace == Pace.QUICK and not (self.exhausted or self.statistics.foreign)
        return self.pace == Pace.SEARCH or (persists and effort >= SHARED_EFFORT)

    @property
    def runs_in_relay(self) -> bool:
        """A plug-in from elsewhere is always waited for, in case it hangs."""
        return self.pace == Pace.SEARCH and not self.statistics.foreign

    @property
    def shortens(self) -> bool:
        return getattr(self.instances[0].plugin_pricer, "shortens", False) is True
