"""Shares the time between the search and the improvers that rival it, in favour of whichever is gaining."""

from collections.abc import Callable, Sequence
from enum import IntEnum

from attrs import define

from cgpack.engine.budget import Budget
from cgpack.time_shares import RaceShares


class Gain(IntEnum):
    NONE = 0
    ROOM = 1  # the emptiest unit is emptier
    COST = 2


@define
class Racer:
    run: Callable[[Budget], Gain]
    weight: float


def race(racers: Sequence[Racer], budget: Budget, is_won: Callable[[], bool]) -> None:
    """Each runs once in every lap, and the laps grow longer. One that has fallen far behind the first drops out."""
    for share in RaceShares.LAPS:
        first, *rivals = racers
        racers = [first, *(rival for rival in rivals if rival.weight >= RaceShares.DROP_OUT * first.weight)]
        if len(racers) == 1:
            break
        lap, weights = budget.fraction(share), [racer.weight for racer in racers]
        gains = []
        for place, racer in enumerate(racers):
            gains.append(racer.run(lap.fraction(weights[place] / sum(weights[place:]))))
            if is_won() or budget.stop():
                return
        for place, racer in enumerate(racers):
            is_outdone = Gain.COST in gains[place + 1 :]
            racer.weight *= RaceShares.REWARD if gains[place] and not is_outdone else 1 / RaceShares.REWARD
    racers[0].run(budget)
