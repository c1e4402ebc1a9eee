"""A second set of books for a plant with a calendar, kept from what the floor was told, to check the file against."""

from collections import Counter
from datetime import date

from cgpack.model import tally


class Accounts:
    def __init__(self, job):
        self.items, self.per_day = {item["name"]: item for item in job["items"]}, job["schedule"]["per_day"]
        self.good, self.scrap, self.loads, self.stacks = Counter(), Counter(), Counter(), Counter()
        self.lateness = 0

    def order(self, item):
        self.items[item["name"]] = item

    def fire(self, sheets):
        self.good += tally.pieces_placed(sheets.patterns)
        self.lateness += sheets.lateness
        self.loads, self.stacks = self._with(sheets)

    def lose(self, name, pieces, day, is_scrap):
        self.good[name] -= pieces
        self.scrap[name] += pieces if is_scrap else 0
        due = date.fromisoformat(str(self.items[name]["due"]))
        self.lateness -= pieces * max((date.fromisoformat(day) - due).days, 0)

    def check(self, state, plan):
        """With nothing released, every piece is good or in the plan, and no day has too much with what it has fired."""
        placed, booked = tally.pieces_placed(plan.patterns), Counter()
        for load in state["loads"]:
            booked.update(load["pieces"] if load["state"] == "planned" else {})
        assert booked == placed and [line["name"] for line in state["lines"]] == list(self.items)
        for line in state["lines"]:
            name = line["name"]
            assert (line["good"], line["scrap"], line["released"]) == (self.good[name], self.scrap[name], 0)
            assert line["quantity"] == self.items[name]["quantity"] == line["good"] + line["open"]
            assert line["open"] == placed[name]
        loads, stacks = self._with(plan)
        assert max(loads.values(), default=0) <= self.per_day
        assert all(count <= self.items[name].get("per_day", count) for (_, name), count in stacks.items())

    def _with(self, plan):
        loads, stacks = self.loads.copy(), self.stacks.copy()
        for day in plan.days:
            loads[day.date] += sum(load.count for load in day.loads)
            for name, count in tally.footprints(tally.fired_on(plan.patterns, day)).items():
                stacks[day.date, name] += count
        return loads, stacks
