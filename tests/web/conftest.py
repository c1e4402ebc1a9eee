import json
import os
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE = 120_000  # milliseconds; a first solve compiles


class Server:
    def __init__(self, home, before="", file=None):
        self.home = home
        os.makedirs(home, exist_ok=True)
        script = f"{before}\nimport runpy; runpy.run_module('cgpack', run_name='__main__')"
        command = [sys.executable, "-c", script, "serve", "--port", "0", "--no-browser", *[file] * bool(file)]
        env = os.environ | {"CGPACK_HOME": home, "TMPDIR": home}
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env, cwd=home)
        self.address = self.process.stdout.readline().strip()

    def request(self, method, path, body=None, **headers):
        connection = HTTPConnection(urlsplit(self.address).netloc, timeout=60)
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        response = connection.getresponse()
        return response.status, response.read()

    def ask(self, action, **given):
        return json.loads(self.request("POST", f"/api/{action}", json.dumps(given))[1])

    def open(self, name, text, how="Replace the order"):
        self.request("PUT", f"/upload?name={name}", text.encode())
        answer = self.ask("open", names=[name])
        if answer and how in answer.get("answers", ()):
            answer = self.ask("settle_drop", how=how)
        return answer or self.ask("order")

    def begin_afresh(self):
        for _ in range(2):  # the first ends any search, which might still save its plan
            for path in filter(Path.is_file, Path(self.home).iterdir()):
                path.unlink()
            assert self.ask("single_order") is None

    def close(self):
        self.process.terminate()
        self.process.communicate(timeout=30)


@pytest.fixture(scope="session")
def servers():
    """One takes two seconds to start, so it serves the next test too, unless this one has ended it."""
    running = []
    yield running
    for each in running:
        each.close()


@pytest.fixture
def server(servers, tmp_path_factory):
    if not servers or servers[-1].process.poll() is not None:
        servers.append(Server(str(tmp_path_factory.mktemp("home"))))
    yield servers[-1]
    if servers[-1].process.poll() is None:
        servers[-1].begin_afresh()


@pytest.fixture(scope="module")
def browser(chromium):
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture
def page(browser, server):
    """It fails the test on any error of a script, and on any request that goes elsewhere."""
    tab, troubles = browser.new_context(viewport={"width": 1440, "height": 900}).new_page(), []
    tab.on("pageerror", troubles.append)
    tab.on("request", lambda sent: sent.url.startswith((server.address, "data:", "blob:")) or troubles.append(sent.url))
    tab.set_default_timeout(PATIENCE)
    tab.goto(server.address)
    yield tab
    tab.context.close()
    assert troubles == []


@pytest.fixture
def shoot(page):
    """With CGPACK_SCREENSHOTS set to a folder, each state is saved there."""
    folder = os.environ.get("CGPACK_SCREENSHOTS")
    return lambda name: folder and page.screenshot(path=f"{folder}/{name}.png")
