"""Flags that say how to read drawings."""

from typing import Any

import click

from cgpack.cli.flags.options import together
from cgpack.errors import InputError

UNITS = click.Choice(["mm", "cm", "dm", "m", "in", "ft", "pt"])
ROLES = {"cut": "is cut", "mark": "only marks its part", "ignore": "is left out"}
FOR_A_FILE: dict[str, tuple[Any, str]] = {
    "file_units": (UNITS, "Of the drawings, whatever they say."),
    "file_scale": (float, "How many times as large as drawn the part is."),
    "frame": (click.Choice(["drop", "keep"]), "drop: a drawing's outer rectangle is no part."),
    "views": (click.Choice(["drop", "keep"]), "drop: what stands beside the part is another view, or a note."),
    "islands": (click.Choice(["parts", "holes", "scrap"]), "What a contour within a hole is."),
    "open_lines": (click.Choice(list(ROLES)), "What to do with lines that close no contour, or divide one."),
    "text": (click.Choice(["mark", "ignore"]), "Whether the text on a part is engraved."),
}
PENS = {"layer": "NAME", "colour": "COLOUR"}

flags = together(
    *(
        click.option(f"--{role}-{pen}", multiple=True, metavar=word, help=f"A {pen} that {effect}; repeatable.")
        for pen, word in PENS.items()
        for role, effect in ROLES.items()
    ),
    click.option("--assume-units", type=UNITS, help="Of the drawings that state none."),
    *(click.option(f"--{key.replace('_', '-')}", type=kind, help=words) for key, (kind, words) in FOR_A_FILE.items()),
    click.option("--close-gaps", metavar="LENGTH", help="The widest gap in an outline that is closed by a line."),
)


def take_answers(given: dict[str, Any]) -> dict[str, Any]:
    """Removes the flags that hold for every file from `given`, and returns them as a job's `drawings`."""
    answers = {"assume_units": given.pop("assume_units", None)}
    for pen in PENS:
        roles = answers[f"{pen}s"] = {}
        for role in ROLES:
            for name in given.pop(f"{role}_{pen}", ()):
                if roles.setdefault(name, role) != role:
                    raise InputError(f"--{role}-{pen} {name}: it is also given as --{roles[name]}-{pen}")
    return {key: value for key, value in answers.items() if value}
