import json
import os
import subprocess
import sys

from tests.support import mapping


def test_a_pipe_in_a_narrow_code_page_loses_nothing(tmp_path):
    items = [{"name": name, "length": 30, "width": 20} for name in ("Полка m²", "茶")]
    (path := tmp_path / "job.json").write_text(json.dumps(mapping("rectangles", (100, 50), items)))
    command = [sys.executable, "-m", "cgpack", "solve", path, "--rounds", "1"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1251"}).decode("cp1251")
    assert all(words in printed for words in ("1 x Полка m2", "\\u8336")) and "?" not in printed
