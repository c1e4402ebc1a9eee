"""Runs the benchmarks and prints their tables: python -m tests.benchmarks --help"""

from pathlib import Path

import click

from tests.benchmarks import (
    bars,
    boxes,
    circles,
    drawings,
    editing,
    limits,
    mornings,
    plants,
    proofs,
    scale,
    shapes,
    sheets,
    shop,
    short_runs,
)
from tests.benchmarks.bench import Bench, peak_megabytes

SUITES = circles.SUITES | bars.SUITES | plants.SUITES | sheets.SUITES | boxes.SUITES | scale.SUITES | proofs.SUITES
SUITES |= shapes.SUITES | drawings.SUITES | mornings.SUITES | limits.SUITES | short_runs.SUITES | shop.SUITES
SUITES |= editing.SUITES


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option("--data", type=Path, help="The folder of published cases; docs/benchmarks.md says what goes in it.")
@click.option("--referee", help="An outside judge, called as COMMAND JOB.json PLAN.json.")
@click.option("--peer", help="Another solver, called as COMMAND JOB.json SECONDS [fill]; it prints one line of JSON.")
@click.option("--seeds", default=3, help="How many seeds a median takes.")
@click.option("--verbose", is_flag=True, help="Show every solve.")
@click.option("--plot", type=Path, help="An SVG file for stock against time, from the last orders suite.")
@click.option("--earlier", type=Path, help="A checkout of an earlier release, for the suites that time whole commands.")
def main(suites, data, referee, peer, seeds, verbose, plot, earlier):
    """Run the named suites, or all of them."""
    bench = Bench(data, referee, peer, seeds, verbose, plot, earlier)
    for name in suites or SUITES:
        suite, needs_data = SUITES[name]
        print(f"\n## {name}", flush=True)
        if needs_data and not data:
            print("Skipped: it needs --data.")
        else:
            suite(bench)
            print(f"\nPeak memory so far, in MB: {peak_megabytes()}")


if __name__ == "__main__":  # a Dask worker imports this module too
    main()
