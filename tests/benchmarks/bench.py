"""What the suites share: timing, judging, the peer, and Markdown tables."""

import json
import shlex
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

from attrs import define

import cgpack

ROOT = Path(__file__).parents[2]
JOBS = Path(__file__).parent / "jobs"


def job_named(name):
    return tomllib.loads((JOBS / f"{name}.toml").read_text())


def row(*cells):
    print(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def peak_megabytes():
    if sys.platform == "win32":
        return "not measured"
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)


@define
class Bench:
    data: Path | None
    referee: str | None
    peer_command: str | None
    seeds: int
    verbose: bool
    plot: Path | None = None
    earlier: Path | None = None

    def checkouts(self):
        return {"this": ROOT} | ({"earlier": self.earlier.resolve()} if self.earlier else {})

    def run(self, job, seconds, goal="solve", **options):
        """The plan and the seconds that it took. An invalid plan ends the benchmark."""
        started = time.perf_counter()
        plan = getattr(cgpack, goal)(cgpack.read_job(job), seconds, **options)
        elapsed = time.perf_counter() - started
        self.judge(job, plan)
        if self.verbose:
            print(f"  {plan!r} in {elapsed:.2f} s", file=sys.stderr, flush=True)
        return plan, elapsed

    def judge(self, job, plan):
        if self.referee and plan.found:
            with tempfile.TemporaryDirectory() as folder:
                cgpack.write_plan(plan, Path(folder, "plan.json"))
                if (verdict := self._call(self.referee, job, Path(folder, "plan.json"))).returncode:
                    raise SystemExit(f"The referee rejects a plan:\n{verdict.stdout}{verdict.stderr}")

    def warm_up(self, job, goal="solve"):
        getattr(cgpack, goal)(cgpack.read_job(job), rounds=30)

    def peer(self, job, seconds, *extra):
        """The peer's figures; an empty table if there is no peer, or it crashed."""
        done = self._call(self.peer_command, job, seconds, *extra) if self.peer_command else None
        if done and done.returncode:
            print(f"  The peer ended with status {done.returncode}.", file=sys.stderr, flush=True)
        return json.loads(done.stdout) if done and not done.returncode else {}

    def _call(self, command, job, *arguments):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "job.json").write_text(json.dumps(job, default=str))
            words = [*shlex.split(command), str(Path(folder, "job.json")), *map(str, arguments)]
            return subprocess.run(words, capture_output=True, text=True)
