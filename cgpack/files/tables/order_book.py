"""An order that is read for a plant file. Its rows stay apart, and may leave out what the plant knows already."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import Factory, define

from cgpack.model.text import with_row

Keys = Mapping[str, Any]
FORM = ("diameter", "length", "width", "outline")  # an item needs one of these
SIZES = (*FORM, "inner_diameter", "height", "holes", "oval", "drawing")
OF_ONE_ORDER = ("name", "quantity", "due", "ready", "note")


class Origin(NamedTuple):
    """What tells an item from the others of its name."""

    article: str
    reference: str  # the order's number in the office, if the table has one


@define(eq=False)
class OrderBook:
    known: Callable[[str], Sequence[Keys]]  # the keys of the plant's lines of an article, the newest first
    # What the reading finds:
    origins: list[Origin] = Factory(list)  # of each item
    stated: set[str] = Factory(set)  # the keys that the order itself speaks of
    references: dict[int, str] = Factory(dict)  # by row
    labels: dict[str, set[str]] = Factory(dict)  # for each material: the stock's materials that serve it
    quantity_header: str = ""
    quantities: str | None = None  # what that header says of them

    def completed(self, items: Iterable[Keys], rows: Iterable[int]) -> list[dict[str, Any]]:
        """Each item with the keys that the order is silent about, from the last line of its article and size."""
        items = list(items)
        self.stated.update(key for item in items for key in item)
        completed = []
        for item, row in zip(items, rows):
            article = str(item.get("name", "")).replace(with_row("", row), "")
            self.origins.append(Origin(article, self.references.get(row, "")))
            completed.append(self._usual_keys(article, item) | dict(item))
        return completed

    def _usual_keys(self, article: str, item: Keys) -> dict[str, Any]:
        sizes = [key for key in FORM if key in item]
        alike = [line for line in self.known(article) if all(_same(line.get(key), item[key]) for key in sizes)]
        if not alike:
            return {}
        left_out = {*OF_ONE_ORDER, *(self.stated - set(SIZES)), *(self.stated if sizes else ())}
        # Where the article comes in several, the table must say which.
        left_out.update(key for key in ("material", "thickness") if len({line.get(key) for line in alike}) > 1)
        return {key: value for key, value in alike[0].items() if key not in left_out}


def _same(known: Any, given: Any) -> bool:
    if isinstance(known, list) and isinstance(given, list | tuple):
        return len(known) == len(given) and all(map(_same, known, given))
    return bool(known == given)
