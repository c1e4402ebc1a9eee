import shlex

import pytest

from cgpack.cli.flags import job_flags
from cgpack.cli.main import inspect
from cgpack.files.jobs import JobReader


@pytest.fixture
def reading(tmp_path):
    """How a file, or a CSV text with | for its line ends, is understood under these flags."""

    def reading(table, flags=""):
        path = table
        if isinstance(table, str):
            path = tmp_path / "order.csv"
            path.write_text(table.replace("|", "\n"), "utf-8")
        given = inspect.make_context("inspect", [str(path), *shlex.split(flags)]).params
        return JobReader(path, job_flags.take_overrides(given, "solve")).reading

    return reading


@pytest.fixture
def items(reading):
    """These keys of each item. There must be no question, and no warning but those expected."""

    def items(table, flags, keys, warning=None):
        found = reading(table, flags)
        assert [warning in doubt.message if warning else doubt.message for doubt in found.doubts] == [True] * bool(
            warning
        )
        values = [tuple(getattr(item, key) for key in keys.split()) for item in found.job.items]
        return [each if len(each) > 1 else each[0] for each in values]

    return items


@pytest.fixture
def asked(reading):
    """The flags of the one question. Each of them must lead to a job."""

    def asked(table, flags):
        found = reading(table, flags)
        (question,) = [doubt for doubt in found.doubts if doubt.level != "warning"]
        assert found.job is None and question.level == "question"
        for answer in question.answers:
            assert reading(table, f"{flags} {answer.flag}").job, answer.flag
        return [answer.flag for answer in question.answers]

    return asked
