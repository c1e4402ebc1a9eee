"""`cgpack price`: shows what one plug-in returns."""

import math
from collections.abc import Sequence
from pathlib import Path

import click
from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.atomic import require_writable, write_whole
from cgpack.model.job import Job
from cgpack.model.text import one_line
from cgpack.planning.running.probe import probe
from cgpack.plugin.registry import choose
from cgpack.report.formats.png import scene_png
from cgpack.report.formats.poster import poster_of
from cgpack.report.formats.svg import scene_svg
from cgpack.report.paperwork import Paperwork

WRITERS = {".svg": lambda scene: scene_svg(scene).encode(), ".png": scene_png}


def show_reply(job: Job, plugin: str, values: Sequence[str], outputs: Sequence[Path], effort: float, seed: int) -> int:
    for path in outputs:
        if path.suffix.lower() not in WRITERS:
            raise InputError(f"{path}: the ending must be one of {', '.join(WRITERS)}")
        require_writable(path)
    reply = probe(job, choose([plugin])[0], dict(map(_value, values)), effort, seed)
    verdicts = [
        f"Pattern {number}: worth {worth:.6g}" + (f"; ILLEGAL: {fault}" if fault else "")
        for number, (worth, fault) in enumerate(zip(reply.worths, reply.faults), 1)
    ]
    figures = [
        ("Patterns", str(len(verdicts))),
        ("Bound", "none claimed" if reply.bound is None else f"{reply.bound:.6g}"),
        ("Exhausted", "yes" if reply.exhausted else "no"),
    ]
    click.echo("\n".join([*map(one_line, verdicts), *(f"{label:<12}{words}" for label, words in figures)]))
    pages = [evolve(page, title=verdict) for page, verdict in zip(Paperwork(reply.plan).all(), verdicts)]
    for path in outputs:
        write_whole(path, WRITERS[path.suffix.lower()](poster_of(f"What {plugin} returns", figures, pages)))
    return 1 if any(reply.faults) else 0


def _value(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        value = float(number)
    except ValueError:
        value = math.nan
    if not name or not 0 <= value < math.inf:
        raise InputError(f"--value {text}: write it as ITEM=NUMBER, with a number of 0 or more")
    return name.strip(), value
