"""What the rest of a job says that helps to read its table. It has not been checked yet, so nothing is assumed."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from attrs import frozen

from cgpack.files.job_keys import ring
from cgpack.files.stock.drawn import Points
from cgpack.files.stock.slitting import is_slitting
from cgpack.files.tables.numbers import Measure
from cgpack.model.decimals import exact, tidy
from cgpack.model.space import ring_bounds


@frozen
class JobFacts:
    given: Mapping[str, Any]

    @cached_property
    def stock(self) -> list[Mapping[str, Any]]:
        stock = self.given.get("stock")
        if not isinstance(stock, list | tuple):
            return []
        return [{**_sides_of_outline(unit.get("outline")), **unit} for unit in stock if isinstance(unit, Mapping)]

    @cached_property
    def slits(self) -> bool:
        return is_slitting(self.given)

    def rule(self, key: str) -> Any:
        rules = self.given.get("rules")
        return rules.get(key) if isinstance(rules, Mapping) else None

    def of_every_item(self, key: str) -> Any:
        common = self.given.get("every_item")
        return common.get(key) if isinstance(common, Mapping) else None

    @property
    def nests(self) -> bool:
        return self.rule("nesting") not in (None, "none")

    @property
    def has_calendar(self) -> bool:
        return bool(self.given.get("schedule"))

    def stated(self, key: str) -> list[Any]:
        """By each stock that does."""
        return [unit[key] for unit in self.stock if unit.get(key) is not None]

    def measures(self, *keys: str) -> list[Measure]:
        values = [value for key in keys for value in self.stated(key)]
        numbers = [Measure(exact(value)) for value in values if isinstance(value, int | float) and 0 < value < 1e30]
        return [*numbers, *(value for value in values if isinstance(value, Measure))]

    @property
    def sides(self) -> list[Measure]:
        return self.measures("length", "width", "diameter")

    def matters(self, key: str, values: Iterable[Any], bears_loads: bool = False) -> bool:
        """Whether a plan could differ by which of these values a part with none had."""
        values = set(values)
        if key == "weight":
            return any(values) and (bears_loads or bool(self.stated("max_weight")))
        if key == "recipe":
            span = self.rule("recipe_span")
            return bool(values) and max(values) - min(values) > (span if isinstance(span, int | float) else 0)
        in_stock = {value for value in self.stated(key) if isinstance(value, str | int | float)}
        return bool(values) and len(values | in_stock) > 1


def _sides_of_outline(given: Any) -> dict[str, float | Measure]:
    try:
        left, bottom, right, top = ring_bounds(given.ring if isinstance(given, Points) else ring(given))
    except ValueError:
        return {}
    sides = {"length": tidy(right - left), "width": tidy(top - bottom)}
    return {key: Measure(exact(side), given.unit) if isinstance(given, Points) else side for key, side in sides.items()}
