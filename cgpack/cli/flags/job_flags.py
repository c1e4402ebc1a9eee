"""Flags that stand in for the keys of a job, and those that say how to read an order table."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cgpack.cli.flags import drawing_flags
from cgpack.cli.flags.options import FILE, together
from cgpack.errors import InputError

if TYPE_CHECKING:
    from cgpack.files.tables.numbers import Measure

LENGTH_RULES = {
    "gap": "The least distance between parts (kerf, web).",
    "margin": "The least distance from a part to the stock's edge.",
    "nest_clearance": "The least distance from a nested part to the bore's wall.",
    "spacer": "The screen or shelf between two layers.",
    "headroom": "The least air between a part and the shelf or lid above it.",
    "zone_gap": "The least distance from a part to a keep-out zone.",
    "max_cut": "The longest cut that the shear or saw can make.",
}
OTHER_RULES: dict[str, tuple[Any, str]] = {
    "layout": (click.Choice(["free", "squares", "rows"]), "How circles may lie."),
    "cuts": (click.Choice(["free", "guillotine", "three-stage", "two-stage"]), "How rectangles are cut."),
    "nesting": (click.Choice(["none", "single", "multiple"]), "Whether parts may lie in the bores of rings."),
    "recipe_span": (int, "The largest difference of recipes in one unit."),
    "layer_heights": (click.Choice(["mixed", "equal"]), "Whether a layer may mix heights."),
    "support": (float, "The share of a box's base that must rest on something."),
    "spacer_weight": (float, "The weight of each shelf or screen between two layers."),
    "least": (click.Choice(["cost", "material"]), "What the plan minimises."),
    "items_per_pattern": (int, "The most different items on one wagon, sheet or die; 0 lifts the limit."),
    "lanes": (int, "On a coil, the most parts in one stroke: 1 is one-up, 2 two-up."),
    "knives": (int, "The knives of the slitter. Each strip takes one, and the edge trim one more."),
}
RATES = {
    "per_hour": "For a quote: the cost of the machine's hour.",
    "scrap_credit": "For a quote: the share of its cost that scrap earns back, as 0.15.",
    "markup": "For a quote: 0.2 adds a fifth.",
}
STOCK_NUMBERS = {
    "max_weight": "The most that one unit of any stock may carry.",
    "cost": "Of one unit of any stock.",
    "cost_per_kg": "Of any stock, which then needs a thickness and a density.",
    "density": "Of any stock, in g/cm³.",
    "pierce_seconds": "For a quote: the time of one pierce, on any stock.",
}
UNITS = ["mm", "cm", "dm", "m", "in", "ft"]
HANDLING_HELP = "Whether flat parts are set on their stock, or cut from it.  [default: guessed]"
STOCK_HELP = (
    "1800x1100, 980x650x750, 6000 (a bar), d520 (round), coil280, or coil (slit to order); repeatable. "
    "Keys may follow: 2500x1250,name=sheet,cost=80,available=12, and for a kiln per_day=2,posts=3x40. "
    "A master coil: 1250,weight=18000,thickness=1.5,density=7.85. Or a table of stock, or a drawing of a sheet."
)


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


stock = together(
    click.option("--stock", multiple=True, metavar="SIZE", help=STOCK_HELP),
    *(click.option(_flag(key), type=float, help=words) for key, words in STOCK_NUMBERS.items()),
    click.option("--cut-speed", metavar="LENGTH", help="For a quote: what is cut in a minute, on any stock."),
    click.option("--max-layers", type=int, help="The shelves or screens on hand for one unit of any stock."),
)
_fixed = together(
    click.option("--kind", metavar="KIND", help="Of the parts, as in a job file.  [default: by the columns]"),
    click.option("--units", type=click.Choice(UNITS), help="Of every bare number."),
)
rules = together(
    click.option("--title", help="Printed on all paperwork.  [default: the order's file name]"),
    click.option("--handling", type=click.Choice(["loaded", "cut"]), help=HANDLING_HELP),
    *(click.option(_flag(key), metavar="LENGTH", help=words) for key, words in LENGTH_RULES.items()),
    *(click.option(_flag(key), type=kind, help=words) for key, (kind, words) in OTHER_RULES.items()),
    click.option("--min-remnant", metavar="AxB", help="Keep what is left wherever this rectangle fits; 0 lifts it."),
    click.option(
        "--common-lines/--no-common-lines", default=None, help="The gap is the kerf, and facing edges are cut once."
    ),
    *(click.option(_flag(key), type=float, help=words) for key, words in RATES.items()),
    click.option("--post-heights", multiple=True, metavar="LENGTH,LENGTH", help="The posts on hand; repeatable."),
    click.option("--start", metavar="DATE", help="The first day of a firing schedule, as 2027-01-04."),
    click.option("--per-day", type=int, help="The stock units that the kiln takes in a day."),
    click.option("--days-off", multiple=True, metavar="DATE,DATE", help="Days without firing; repeatable."),
    click.option("--weekdays-off", multiple=True, metavar="DAY,DAY", help="Days of every week, as sat,sun."),
    click.option(
        "--special-days",
        multiple=True,
        metavar="DATE=N,DATE=N",
        help="Days with loads of their own; repeatable. For one kiln, write DATE=N:STOCK.",
    ),
)
parts = together(
    click.option("--quantity", type=int, metavar="N", help="Of every part that has none, such as a drawing's."),
    click.option("--material", metavar="NAME", help="Of every part that has none."),
    click.option("--thickness", metavar="LENGTH", help="Of every part that has none."),
    click.option("--angles", metavar="DEGREES,DEGREES", help="Those at which true shapes may lie.  [default: any]"),
    click.option("--mirror", is_flag=True, default=None, help="True shapes may be turned over."),
    drawing_flags.flags,
)
tables = together(
    click.option("--answers", type=FILE, metavar="FILE", help="Answers that `inspect -o NAME.toml` has kept."),
    click.option("--column", multiple=True, metavar="HEADER=KEY", help="What a table's column is, or HEADER=ignore."),
    click.option("--stock-column", multiple=True, metavar="HEADER=KEY", help="The same, for a table of stock."),
    click.option(
        "--blank",
        multiple=True,
        metavar="KEY=MEANING",
        help="What a blank material, thickness, weight or recipe means: above or any, as in material=above.",
    ),
    click.option("--sizes-in", type=click.Choice(UNITS), help="The unit of a table's sizes that state none."),
    click.option("--sides", type=click.Choice(["sorted", "given"]), help="sorted: the thinnest side is the thickness."),
    click.option(
        "--unsized",
        type=click.Choice(["skip", "material"]),
        help="Rows with no size are left out; with material, a heading names that of the rows below.",
    ),
    click.option("--hidden", type=click.Choice(["read", "skip"]), help="A workbook's hidden and struck-out rows."),
    click.option("--firings", metavar="NAME,NAME", help="A table's firings in order, as bisque,glost; or none."),
    click.option("--tip", is_flag=True, default=None, help="A table's boxes may lie on any side, unless it says not."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="A table's decimal mark."),
    click.option(
        "--dates", type=click.Choice(["dmy", "mdy", "ymd"]), help="The order of day, month and year in a table."
    ),
    click.option("--encoding", metavar="NAME", help="The code page of a file that is not Unicode, as cp1250."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--problem", type=int, metavar="N", help="The problem of a thpack file."),
)
# The commands that search have a flag of this name too, which is for that search alone.
lasting_limit = click.option(
    "--max-patterns", "most_layouts", type=int, metavar="N", help="For every plan from now on; 0 lifts it."
)
flags = together(stock, _fixed, rules, parts, tables)


def take_overrides(given: dict[str, Any], goal: str) -> dict[str, Any]:
    """Removes the job's flags from `given`, and returns them in the shape of a job. A command may have only some."""
    given_rules: dict[str, Any] = {
        key: _length(_flag(key), text) for key in LENGTH_RULES if (text := given.pop(key, None)) is not None
    }
    given_rules |= _take(given, *OTHER_RULES, "common_lines")
    if (sides := given.pop("min_remnant", None)) is not None:
        given_rules["min_remnant"] = None if sides.strip() == "0" else _sides("--min-remnant", sides)
        if given_rules["min_remnant"] and len(given_rules["min_remnant"]) != 2:
            raise InputError(f"--min-remnant {sides}: give two sides, as 300x200")
    if posts := _take_list(given, "post_heights"):
        given_rules["post_heights"] = [_length("--post-heights", post) for post in posts]
    given_rules |= {key: None for key in ("items_per_pattern", "knives") if given_rules.get(key) == 0}
    if (most := given.pop("most_layouts", None)) is not None:
        given_rules["max_patterns"] = most or None
    schedule = _take(given, "start", "per_day")
    if special := _take_list(given, "special_days"):
        schedule["special_days"] = list(map(_special_day, special))
    schedule |= {key: days for key in ("days_off", "weekdays_off") if (days := _take_list(given, key))}
    common = _take(given, *STOCK_NUMBERS, "max_layers")
    common |= {key: _length(_flag(key), text) for key, text in _take(given, "cut_speed").items()}
    if common.keys() & {"cost", "cost_per_kg"}:  # either takes the place of the other
        common = {"cost": None, "cost_per_kg": None} | common
    units = [unit | common for unit in _stocks(given.pop("stock", ()))] or common
    every_item = _take(given, "quantity", "material", "mirror", *drawing_flags.FOR_A_FILE)
    every_item |= {key: _length(_flag(key), text) for key, text in _take(given, "thickness", "close_gaps").items()}
    if (angles := given.pop("angles", None)) is not None:
        every_item["angles"] = [float(_length("--angles", angle).number) for angle in angles.split(",")]
    sections = {
        "every_item": every_item,
        "rules": given_rules,
        "schedule": schedule,
        "rates": _take(given, *RATES),
        "stock": units,
        "table": _take_table(given, goal),
        "drawings": drawing_flags.take_answers(given),
    }
    flagged = _take(given, "title", "kind", "units", "handling")
    flagged |= {key: table for key, table in sections.items() if table}
    if (kept := given.pop("answers", None)) is None:
        return flagged
    from cgpack.cli.answers import read_answers
    from cgpack.files.jobs import overridden

    return overridden(read_answers(kept), flagged)


def _take_table(given: dict[str, Any], goal: str) -> dict[str, Any]:
    about_the_file = "decimal", "dates", "encoding", "sheet", "problem"
    table = _take(given, *about_the_file, "sizes_in", "sides", "unsized", "hidden", "tip", "firings")
    table["columns"] = _take_columns(given, "column")
    table["stock_columns"] = _take_columns(given, "stock_column")
    table["blank"] = {}
    for key, _, meaning in (text.rpartition("=") for text in _take_list(given, "blank")):
        table["blank"] |= dict.fromkeys([key] if key else ["material", "thickness", "weight", "recipe"], meaning)
    table["open_quantities"] = goal == "fill"
    return {key: value for key, value in table.items() if value not in ({}, False) or key == "problem"}


def _take_columns(given: dict[str, Any], option: str) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in given.pop(option, ())]
    if not all(header and key for header, _, key in pairs):
        raise InputError(f"{_flag(option)}: write it as HEADER=KEY, as in {_flag(option)} Size=diameter")
    return {header.strip(): key for header, _, key in pairs}


def _take(given: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key in keys if (value := given.pop(key, None)) is not None}


def _take_list(given: dict[str, Any], key: str) -> list[str]:
    return [entry.strip() for entries in given.pop(key, ()) for entry in entries.split(",")]


def _special_day(text: str) -> dict[str, Any]:
    if not (found := re.fullmatch(r"([^=]+)= *(\d{1,12}) *(?::(.+))?", text)):
        raise InputError(f"--special-days {text}: write it as 2027-01-09=4, or for one kiln as 2027-01-09=4:NAME")
    return {"date": found[1].strip(), "per_day": int(found[2]), "stock": found[3] and found[3].strip()}


def _length(flag: str, text: str) -> "Measure":
    from cgpack.files.tables.numbers import parse_measure

    try:
        measure = parse_measure(text, None if "," in text else ".")
        measure.to("mm")
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    return measure


def _sides(flag: str, text: str, between: str = "[x×*,]") -> list["Measure"]:
    """A unit after the last holds for all."""
    from attrs import evolve

    sides = [_length(flag, side) for side in re.split(between, text.lower())]
    return [evolve(side, unit=side.unit or sides[-1].unit) for side in sides]


def _stocks(given: Sequence[str]) -> list[dict[str, Any]]:
    """Two of one size, and with no names, are told apart by their other keys."""
    from cgpack.files.jobs import STORE
    from cgpack.files.tables.sheets.opening import is_table

    texts, files = [text for text in given if not is_table(text)], [text for text in given if is_table(text)]
    stocks = [_stock(text) for text in texts]
    names = [unit["name"] for unit in stocks]
    for unit, text in zip(stocks, texts):
        if names.count(unit["name"]) > 1 and not re.search(r",\s*name\s*=", text):
            unit["name"] = ", ".join([unit["name"], *re.findall(r"\w+\s*=[^,]*", text)]).replace("=", " ")
    return stocks + [{STORE: Path(file)} for file in files]


def _stock(text: str) -> dict[str, Any]:
    from cgpack.files.jobs import DRAWINGS

    size, *pairs = re.split(r",\s*(?=\w+\s*=)", text.strip())
    is_drawn = size.lower().endswith(DRAWINGS)
    table: dict[str, Any] = (
        {"name": Path(size).stem, "file": str(Path(size).absolute())} if is_drawn else _sized(text, size)
    )
    for key, _, value in (map(str.strip, pair.partition("=")) for pair in pairs):
        table[key] = _stock_value(text, key, value)
    return table


def _sized(stock: str, size: str) -> dict[str, Any]:
    shape, sides = re.fullmatch(r"(coil|round|dia|[dø⌀]|)[ :]*(.*)", size.lower(), re.DOTALL).groups()  # type: ignore[union-attr]
    keys = {"": ("length", "width", "height"), "coil": ("width",)}.get(shape, ("diameter", "height"))
    lengths = _sides(f"--stock {stock}", sides, "[x×*]") if sides or shape != "coil" else []
    if len(lengths) > len(keys):
        raise InputError(f"--stock {stock}: too many sides; write it as {STOCK_HELP}")
    return dict(zip(keys, lengths)) | {"name": size if shape else f"stock {size}", "coil": shape == "coil"}


def _stock_value(stock: str, key: str, text: str) -> Any:
    from cgpack.files.tables.numbers import Run, parse_measure
    from cgpack.files.tables.store import parse_posts

    try:
        if key == "posts":
            return parse_posts(text)
        if key == "weight":
            (weight := parse_measure(text, None if "," in text else ".")).to("kg")
            return weight
    except ValueError as error:
        raise InputError(f"--stock {stock}: {error}") from None
    if key in ("name", "material", "file_units"):
        return text
    measure = _length(f"--stock {stock}", text)
    if key in ("thickness", "cut_speed", "run"):
        return Run(measure) if key == "run" else measure
    return measure.to(measure.unit or "mm")
