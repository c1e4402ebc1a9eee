"""Machine code on disk is used only while all that went into it is unchanged."""

import os
import subprocess
import sys

import pytest

HEAD = "from cgpack.plugin import kernel\n"
SOURCES = {
    "outer/__init__.py": "",
    "outer/sizes.py": "SCALE = 1\n",
    "outer/callee.py": HEAD + "@kernel\ndef tens():\n    return 10\n",
    "outer/hot/__init__.py": "",
    "outer/hot/caller.py": HEAD
    + "import middle\nfrom outer.callee import tens\nfrom outer.sizes import SCALE\n"
    + "@kernel\ndef total():\n    return SCALE + tens() + middle.relay()\n",
    "middle.py": HEAD + "from far import hundreds\n@kernel\ndef relay():\n    return hundreds()\n",
    "far.py": HEAD + "@kernel\ndef hundreds():\n    return 100\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, source in SOURCES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(source)
    return tmp_path


def answer_and_hits(folder, before=""):
    script = before + "from outer.hot.caller import total; print(total(), sum(total.stats.cache_hits.values()))"
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    printed = subprocess.check_output([sys.executable, "-B", "-c", script], cwd=folder, env=environment)
    return tuple(map(int, printed.split()))


def test_a_change_in_another_file_or_package_is_noticed(folder):
    assert answer_and_hits(folder) == (111, 0)
    for name, answer in ("outer/sizes.py", 112), ("outer/callee.py", 122), ("far.py", 222):
        (folder / name).write_text(SOURCES[name].replace("1", "2"))
        assert answer_and_hits(folder) == (answer, 0)
    assert answer_and_hits(folder) == (222, 1)


def test_old_code_under_a_new_index_is_not_loaded(folder):
    """Numba writes the index first, so a run that is killed may leave just that."""
    answer_and_hits(folder)
    old = {file: file.read_bytes() for file in folder.rglob("*.nbc")}
    (folder / "outer/sizes.py").write_text("SCALE = 2\n")
    answer_and_hits(folder)
    for file, code in old.items():
        file.write_bytes(code)
    assert answer_and_hits(folder) == (112, 0)


def test_a_folder_that_refuses_files_is_tried_once(folder):
    """As on Windows, where the folder seems writable and `tempfile` then tries one name after another."""
    refusing = """
import os, sys, tempfile
def refuse(event, details):
    if event == "open" and "__pycache__" in str(details[0]) and details[2] & (os.O_WRONLY | os.O_RDWR):
        if sys._getframe(1).f_globals is vars(tempfile):
            os._exit(1)
        raise PermissionError
sys.addaudithook(refuse)
import numba.misc.appdirs
numba.misc.appdirs.AppDirs.user_cache_dir = "own-cache"
"""
    assert [answer_and_hits(folder, refusing) for _ in range(2)] == [(111, 0), (111, 1)]
