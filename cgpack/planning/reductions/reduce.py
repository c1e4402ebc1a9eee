"""Which reductions a job goes through, and in what order."""

from datetime import date

from attrs import evolve, frozen

from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.worth import priced, valued
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Plan
from cgpack.model.tolerance import for_bounds, for_plans
from cgpack.planning.formulate.lots import tries_every_mix
from cgpack.planning.formulate.solvable import require_solvable
from cgpack.planning.reductions.bands import Bands, needs_bands
from cgpack.planning.reductions.kept_days import KeptDays
from cgpack.planning.reductions.simpler import as_simpler_kind, share_of_simpler
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.earlier import usable_start


@frozen
class Versions:
    rest: Version  # all that is still to be planned, in its true sizes
    for_plans: dict[Version, float]  # in the order of their searches, each with its share of the time that is left
    for_bounds: Version | None  # to be searched too, since no bound for those holds for the whole job
    for_geometry: Version | None  # likewise, where such a search would be too slow to prove anything


def reduce(
    job: Job, goal: Goal, earlier: Plan | None, keep_through: date | None = None, may_band: bool = False
) -> Versions:
    whole = Version(priced(job) if goal == "solve" else job, usable_start(earlier, job))
    loose = _loosened(whole.job)
    pins_values = goal == "fill" and (loose is not None or any(item.outline for item in job.items))
    exact = _in_exact_sizes(whole, loose is None, pins_values)
    require_solvable(exact.job, goal)

    rest = whole
    if keep_through:
        rest = KeptDays(whole, earlier, keep_through)
        planned = _in_exact_sizes(rest, loose is None, pins_values)
    else:
        planned = exact
    simpler = as_simpler_kind(planned)
    simplest = Bands(simpler) if may_band and needs_bands(simpler.job) else simpler
    searched = {simplest: 1.0}
    if not simpler.proves_for(planned):
        searched = {simplest: share_of_simpler(simpler.job, planned.job), planned: 1.0}
    if any(version.proves_for(whole) for version in searched):
        return Versions(rest, searched, None, None)

    bounding = exact
    if loose is not None:
        bounding = Version(with_grown_zones(valued(loose, like=job) if pins_values else loose), None, whole)
    if (as_simpler := as_simpler_kind(bounding)).proves_for(whole):
        bounding = as_simpler
    if loose is None or (may_band and needs_bands(bounding.job)):
        return Versions(rest, searched, None, bounding)
    return Versions(rest, searched, bounding, None)


def _loosened(job: Job) -> Job | None:
    """A job that has a twin of every legal plan; or None, if the search can find them all as it is."""
    loose = for_bounds(job)
    if tries_every_mix(job):
        return loose
    loose = loose or job
    return evolve(loose, rules=evolve(loose.rules, items_per_pattern=None))


def _in_exact_sizes(parent: Version, keeps_bounds: bool, pins_values: bool) -> Version:
    """Long decimals are shaved, and zones are grown by their gap. A part's value must not shrink with its size."""
    job = valued(parent.job, like=parent.job) if pins_values else parent.job
    start = parent.start and evolve(parent.start, job=for_plans(parent.start.job))
    return Version(with_grown_zones(for_plans(job)), start, parent, keeps_bounds)
