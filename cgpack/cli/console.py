"""Messages and the progress line, on standard error, and what is printed for a sign that a code page lacks."""

import codecs
import logging
import math
import shutil
import sys
import threading
import unicodedata

import click

SPELT_OUT = "cgpack.spelt_out"  # the name of a way to handle encoding errors
PLAIN_SIGNS = {"×": "x", "°": " deg", "·": "*", "−": "-", "–": "-", "—": "-", "Ø": "dia ", "⌀": "dia "}


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    """A sign in plain letters, as `m2` for m². A letter of a name as its escape, so that names stay apart."""
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = PLAIN_SIGNS.get(sign) or unicodedata.normalize("NFKC", sign)
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error(SPELT_OUT, _spelt_out)


class Console(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._shown = 0  # the length of the progress line on the screen
        self._writing = threading.RLock()

    def emit(self, record: logging.LogRecord) -> None:
        self.say(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())

    def say(self, message: str) -> None:
        with self._writing:
            self.clear()
            click.echo(message, err=True)

    def progress(self, seconds: float, objective: float | None, bound: float, lateness: int | None) -> None:
        """Shown on a terminal only."""
        if sys.stderr.isatty() and math.isfinite(bound):
            best = "none yet" if objective is None else f"{objective:.10g}"
            late = "" if lateness is None else f", {lateness} piece-days late"
            line = f"{seconds:5.1f} s   best plan {best}{late}   bound {bound:.10g}   (Ctrl-C keeps it)"
            line = line[: shutil.get_terminal_size().columns - 1]
            with self._writing:
                click.echo("\r" + line.ljust(self._shown), nl=False, err=True)
                self._shown = len(line)

    def clear(self) -> None:
        with self._writing:
            if self._shown:
                click.echo("\r" + " " * self._shown + "\r", nl=False, err=True)
                self._shown = 0


CONSOLE = Console()
