"""What a table would change, for the user to see before it counts."""

from collections.abc import Iterator
from typing import Any

from attrs import Factory, define

from cgpack.model.decimals import show
from cgpack.model.text import one_line
from cgpack.plant.file.records import Keys

AGAIN = "If it is meant all the same, give --again."
DRAWN = ("outline", "holes", "drawing")


@define
class Changes:
    """Each of the three has words by the name of a line, or of a stock."""

    new: dict[str, str] = Factory(dict)
    changed: dict[str, str] = Factory(dict)
    gone: dict[str, str] = Factory(dict)  # the plant has them, and the table does not
    unchanged: int = 0
    notes: list[str] = Factory(list)
    is_repeat: bool = False  # the table has come in before, and is passed over
    hints: list[str] = Factory(list)  # on flags, which the page has boxes for

    def summary(self) -> str:
        """The text that the command line prints."""
        sorts = {"new": self.new, "changed": self.changed, "gone": self.gone}
        lines = [f"{sort:<9}{name}: {words}" for sort, own in sorts.items() for name, words in own.items()]
        hints = [*self.hints, AGAIN] if self.is_repeat else self.hints
        return "\n".join(map(one_line, [*lines, *self.notes, *hints, self.counts]))

    @property
    def as_rules(self) -> str:
        return "Rules: " + (", ".join(self.changed.values()) or "nothing is different")

    @property
    def counts(self) -> str:
        return f"{len(self.new)} new, {len(self.changed)} changed, {len(self.gone)} gone, {self.unchanged} unchanged"


def differences(before: Keys, after: Keys) -> Iterator[str]:
    keys = [key for key in dict.fromkeys([*before, *after]) if before.get(key) != after.get(key)]
    if any(key in DRAWN for key in keys):
        yield "its drawing is different"
    for key in keys:
        if key not in DRAWN:
            yield f"{key} from {in_words(before.get(key))} to {in_words(after.get(key))}"


def part_in_words(keys: Keys) -> str:
    sides = " × ".join(in_words(keys[key]) for key in ("diameter", "length", "width", "height") if key in keys)
    if outline := keys.get("outline"):
        sides = "a drawing " + " × ".join(f"{max(own) - min(own):.4g}" for own in zip(*outline))
    thickness = f"{in_words(keys['thickness'])} thick" if "thickness" in keys else None
    return ", ".join(filter(None, [sides, keys.get("material"), thickness]))


def in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(in_words, value))
    if isinstance(value, dict):
        return "(" + ", ".join(f"{key} {in_words(entry)}" for key, entry in value.items()) + ")"
    return "none" if value is None else show(value) if isinstance(value, float) else str(value)
