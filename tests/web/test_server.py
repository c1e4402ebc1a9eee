import json
import signal
import socket
import subprocess
import sys
import threading
import time
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

import cgpack
from cgpack.files.plans import plan_json
from cgpack.web import solver
from cgpack.web import worker as working
from cgpack.web.uploads import EXAMPLES
from tests.support import DATA, solved
from tests.support import job as made
from tests.web.conftest import Server


def until(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it never happened")


def causes(order):
    return " ".join(doubt["cause"] for doubt in order["doubts"])


def test_only_the_page_itself_is_answered(server):
    assert server.address.startswith("http://127.0.0.1:") and server.request("GET", "/")[0] == 200
    for header in ({"Host": "shop.example"}, {"Origin": "http://shop.example"}, {"Origin": "null"}):
        assert server.request("POST", "/api/clear", **header)[0] == 403
    assert server.request("GET", "/download?ending=.json", Sec_Fetch_Site="cross-site")[0] == 403
    assert server.request("POST", "/api/edit", b"[")[0] == server.request("POST", "/api/close")[0] == 400


def test_a_job_can_name_only_what_was_dropped(server, tmp_path):
    table, drawing = str(DATA / "order.csv"), str(DATA / "drawings" / "flange.dxf")
    for job in ({"items": table}, {"items": [], "stock": table}, {"items": [{"file": drawing}]}):
        assert "Drop that file here too" in causes(server.open("job.json", json.dumps(job)))
    assert "Drop that file here too" in causes(server.open("list.csv", f"file,qty\n{drawing},2\n"))
    assert server.open("flange.dxf", (DATA / "drawings" / "flange.dxf").read_text())["counts"]["pieces"] == 2
    status, body = server.request("PUT", "/upload?name=large.csv", b"0" * 20_000_001)
    assert status == 400 and b"file size" in body


def test_every_example_is_ready_and_a_saved_plan_opens(server):
    for name in EXAMPLES:
        server.ask("open_example", name=name)
        assert server.ask("order")["isReady"]
    server.open("plan.json", plan_json(solved("bars", (100,), [(50, 5)])))
    assert server.ask("plan")["isCurrent"] and server.ask("plan")["plan"]["figures"][0] == ["Stock used", "3 × s0"]


def test_saved_settings_outlive_a_restart(server):
    server.ask("settle", settings={"stock": [{"name": "Wagon 2", "length": 1800, "width": 1100}], "rules": {"gap": 3}})
    server.ask("save_plant", name="Kiln 2")
    again = Server(server.home)
    try:
        again.ask("use_plant", name="Kiln 2")
        assert again.ask("order")["settings"] == server.ask("order")["settings"] != {}
    finally:
        again.close()


def test_a_crash_keeps_the_plan_and_no_process_outlives_the_server(server):
    def workers():
        return psutil.Process(server.process.pid).children(recursive=True)

    server.ask("open_example", name="kiln")
    server.ask("solve", seconds=600, goes_on=False)
    assert "running already" in server.ask("solve", seconds=1, goes_on=False)["faults"][0]
    until(lambda: server.ask("plan")["plan"])
    for worker in workers():
        worker.kill()
    assert "ended unexpectedly" in until(lambda: server.ask("plan")["faults"])[0]
    assert not cgpack.read_job(json.loads(server.request("GET", "/download?ending=.json")[1])["job"]).warnings
    server.ask("solve", seconds=600, goes_on=True)
    running = workers()
    server.process.kill()
    server.process.wait()
    assert running and until(lambda: all(not each.is_running() or each.status() == "zombie" for each in running))


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM", "SIGINT"])
def test_no_upload_outlives_the_server(name, tmp_path, capfd):
    server = Server(str(tmp_path), "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)")  # even under nohup
    server.request("PUT", "/upload?name=order.csv", b"length,qty")
    assert list(tmp_path.rglob("order.csv"))
    server.process.send_signal(getattr(signal, name))
    server.process.communicate(timeout=60)
    assert not list(tmp_path.iterdir()) and "Traceback" not in capfd.readouterr().err


def test_an_upload_that_is_broken_off_leaves_no_trace(tmp_path, capfd):
    server = Server(str(tmp_path))
    address = urlsplit(server.address)
    try:
        with socket.create_connection((address.hostname, address.port)) as connection:
            head = f"PUT /upload?name=half.csv HTTP/1.1\r\nHost: {address.netloc}\r\nContent-Length: 99\r\n\r\n"
            connection.sendall(f"{head}length".encode())
            (half,) = until(lambda: list(tmp_path.rglob("half.csv")))
        until(lambda: not half.exists())
    finally:
        server.close()
    assert "Traceback" not in capfd.readouterr().err


def test_the_system_has_no_say_in_media_types(tmp_path):
    types = {"": "text/html", "static/page.css": "text/css", "static/main.js": "text/javascript"}
    types["static/icon.svg"] = "image/svg+xml"
    server = Server(str(tmp_path), "import mimetypes; mimetypes.guess_type = lambda *_: ('text/plain', None)")
    try:
        fetch = build_opener(ProxyHandler({})).open
        assert {path: fetch(server.address + path).headers.get_content_type() for path in types} == types
    finally:
        server.close()


def test_the_worker_waits_for_a_stop_on_no_standard_stream():
    """On Windows, a library that is being loaded would wait with it."""
    script = """
import os, stat, sys
from cgpack.web import worker
def run(reporter, task, stop):
    reporter.tell(task=task, is_pipe=stat.S_ISFIFO(os.fstat(0).st_mode))
worker.Reporter.run = run
worker.main()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"[7]\n")
        process.stdin.flush()
        assert json.loads(process.stdout.readline()) == {"task": [7], "is_pipe": False}


def test_the_first_order_of_a_sort_is_solved_briefly_while_the_user_is_at_work(tmp_path, monkeypatch):
    lines, solves = [], []
    monkeypatch.setattr(solver, "_new_worker", lambda: None)
    monkeypatch.setattr(solver, "_send", lambda _, line: lines.append(line))
    waiting = solver.Solver(tmp_path)
    for order in made("bars", (100,), [(n + 1, 1) for n in range(80)]), made("bars", (90,), [(5, 1)]):
        waiting.prepare(order)

    def orders():
        yield from lines
        begun.wait(10)
        yield '{"job": 1}'

    begun = threading.Event()
    monkeypatch.setattr(working, "solve", lambda sample, _, **keys: (solves.append((sample, keys)), begun.set()))
    assert working._first_task(orders()) == {"job": 1}
    (sample, first), _ = solves
    assert len(lines) == 1 and len(sample.items) == 50 and first["stop"]() and first["rounds"]


def test_a_download_warns_of_a_name_that_no_font_has(tmp_path):
    server = Server(str(tmp_path), "from cgpack.report.formats import fonts; fonts._folders = list")
    try:
        server.open("plan.json", plan_json(solved("bars", (100,), [{"name": "茶碗", "length": 50}])))
        answer = build_opener(ProxyHandler({})).open(server.address + "download?ending=.png")
        assert "the item '茶碗'" in json.loads(answer.headers["Cgpack-Warnings"])[0]
    finally:
        server.close()


def test_the_worker_tells_the_page_of_a_compile():
    script = """
import logging
from cgpack.plugin import kernel
from cgpack.web.worker import Reporter
logger = logging.getLogger("cgpack")
logger.setLevel(logging.INFO)
logger.addHandler(Reporter())
logger.info("Compiling is only a word here")
kernel(lambda: 1)()
"""
    news = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert news.splitlines() == ['{"compiled": true}']
