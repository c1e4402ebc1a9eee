"""Shares the time between the search and the improvers that rival it, in favour of whichever is gaining."""

from collections.abc import Callable, Sequence

from attrs import define

from cgpack.engine.budget import Budget
from cgpack.time_shares import RaceShares


@define
class Racer:
    run: Callable[[Budget], bool]  # says whether it bettered the best plan
    weight: float


def race(racers: Sequence[Racer], budget: Budget, is_won: Callable[[], bool]) -> None:
    """Each runs once in every lap, and the laps grow longer. One that has fallen far behind the first drops out."""
    for share in RaceShares.LAPS:
        first, *rivals = racers
        racers = [first, *(rival for rival in rivals if rival.weight >= RaceShares.DROP_OUT * first.weight)]
        if len(racers) == 1:
            break
        lap, weights = budget.fraction(share), [racer.weight for racer in racers]
        for place, racer in enumerate(racers):
            gained = racer.run(lap.fraction(weights[place] / sum(weights[place:])))
            racer.weight *= RaceShares.REWARD if gained else 1 / RaceShares.REWARD
            if is_won() or budget.stop():
                return
    racers[0].run(budget)
