"""The tree keeps showing the design."""

import re
import subprocess
import sys
from collections import Counter

from cgpack.kinds.registry import KINDS
from tests.support import ROOT

SOURCE = ROOT / "cgpack"


def test_few_files_outside_the_kinds_name_one():
    names = "|".join(KINDS)
    naming = re.compile(rf'"({names})"|kinds\.({names})\b')
    outside = [path for path in SOURCE.rglob("*.py") if SOURCE / "kinds" not in path.parents]
    assert 0 < sum(bool(naming.search(path.read_text("utf-8"))) for path in outside) <= 8


def test_no_folder_holds_more_than_a_dozen_modules():
    modules = Counter(path.parent for path in SOURCE.rglob("*.py") if not path.name.startswith("__"))
    assert max(modules.values()) <= 12


def test_the_page_s_scripts_name_no_kind():
    scripts = "".join(path.read_text("utf-8") for path in SOURCE.rglob("*.js"))
    assert scripts and not [name for name in KINDS if f'"{name}"' in scripts]


def test_a_plain_solve_loads_neither_other_planners_nor_numba_s_compiler():
    command = [sys.executable, "-X", "importtime", "-m", "cgpack", "solve", ROOT / "data/kiln.toml", "--rounds", "2"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    unwanted = ["searches.scheduled", "searches.enclosing", "searches.setups", "tables.orders", "dateutil", "shapely"]
    unwanted += [] if "Compiling" in imports else ["numba.np.linalg"]
    assert "cgpack_rows.blocks" in imports and [name for name in unwanted if name in imports] == []


def test_help_loads_no_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "cgpack", "solve", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imports and "numpy" not in imports
