"""Which reductions a job goes through, and in what order."""

from attrs import frozen

from cgpack.kinds.worth import priced
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Plan
from cgpack.planning.formulate.house import with_house_places_taken
from cgpack.planning.formulate.solvable import require_headroom, require_solvable
from cgpack.planning.reductions.bands import Bands, needs_bands
from cgpack.planning.reductions.exact_sizes import in_exact_sizes, is_in_steps
from cgpack.planning.reductions.kept_days import KeptDays
from cgpack.planning.reductions.past import Past
from cgpack.planning.reductions.pins.held import Held
from cgpack.planning.reductions.pins.version import Pinned
from cgpack.planning.reductions.shortlist import with_few_offcuts
from cgpack.planning.reductions.simpler import as_simpler_kind, share_of_simpler
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.earlier import usable_start


@frozen
class Versions:
    rest: Version  # all that is still to be planned, in its true sizes
    for_plans: dict[Version, float]  # in the order of their searches, each with its share of the time that is left
    for_bounds: Version | None  # to be searched too, where those could miss a legal plan
    for_geometry: Version | None  # to be bounded with no search, where none holds for the whole job


def reduce(
    job: Job,
    goal: Goal,
    earlier: Plan | None,
    past: Past | None = None,
    held: Held | None = None,
    may_band: bool = False,
) -> Versions:
    job = with_house_places_taken(job)
    whole = Version(priced(job) if goal == "solve" else job, usable_start(earlier, job))
    rest = KeptDays(whole, past) if past else whole
    rest = Pinned(rest, held, goal) if held else rest
    short = with_few_offcuts(rest) if goal == "solve" else rest
    exact, loose = in_exact_sizes(short, goal)
    require_headroom(rest.job, goal)
    require_solvable(loose.job if loose and is_in_steps(exact.job) else exact.job, goal)
    simpler = as_simpler_kind(exact)
    simplest = Bands(simpler) if may_band and needs_bands(simpler.job) else simpler

    for_plans = {simplest: 1.0}
    if not simpler.proves_for(exact):
        for_plans = {simplest: share_of_simpler(simpler.job, exact.job), exact: 1.0}
    # A search that would need bands itself is too slow to prove anything.
    for_bounds = _simplest_relaxation(loose) if loose and simplest is simpler and short is rest else None
    if any(version.proves_for(whole) for version in filter(None, (*for_plans, for_bounds))):
        return Versions(rest, for_plans, for_bounds, None)
    if short is not whole:
        exact, loose = in_exact_sizes(whole, goal)
    return Versions(rest, for_plans, for_bounds, _simplest_relaxation(loose or exact))


def _simplest_relaxation(version: Version) -> Version:
    simpler = as_simpler_kind(version)
    return simpler if simpler.proves_for(version) else version
