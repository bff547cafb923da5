import os
import re
import shutil
import subprocess
import sys
import threading

import pytest
from playwright.sync_api import expect, sync_playwright
from typer.testing import CliRunner
from werkzeug.serving import make_server

from faultcast.cli.main import app
from faultcast.workbench.app import create_app

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)


@pytest.fixture
def ask(tmp_path):
    """Runs a task of a workbench in the folder `served`, and gives its result or its error."""
    (tmp_path / "served").mkdir()
    client = create_app(tmp_path / "served").test_client()

    def run(task, **fields):
        state = client.post(f"/tasks/{task}", json=fields).json
        while "step" in state:
            state = client.get(f"/jobs/{state['job']}").json
        return state.get("result", state.get("error"))

    return run


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    return tmp_path_factory.mktemp("served")


@pytest.fixture(scope="module")
def address(served):
    environment = {k: v for k, v in os.environ.items() if k != "MLFLOW_TRACKING_URI"}
    command = [sys.executable, "-m", "faultcast", "serve", "--port", "0"]
    with subprocess.Popen(
        command, cwd=served, env=environment, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            yield re.search(r"http://\S+", server.stderr.readline())[0]
        finally:
            server.terminate()
        assert "Traceback" not in server.stderr.read()


@pytest.fixture(scope="module")
def serve():
    """Serves a folder from this process, which starts quicker. The next takes over its port."""
    server = make_server("127.0.0.1", 0, None, threaded=True)
    thread = threading.Thread(target=server.serve_forever, args=(0.02,))
    thread.start()

    def start(folder):
        server.app = create_app(folder)
        return f"http://127.0.0.1:{server.port}/"

    yield start
    server.shutdown()
    thread.join()


@pytest.fixture
def command():
    """Runs a command in this process, and gives what it prints."""

    def run(*words):
        return CliRunner().invoke(app, [*map(str, words)], catch_exceptions=False).stdout

    return run


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("FAULTCAST_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), 0)
    if not path:
        pytest.skip("no browser: install Chromium, or name one in FAULTCAST_BROWSER")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def page(browser, address):
    """On a laptop's screen. It fails a test for any script error, or any request elsewhere."""
    context = browser.new_context(base_url=address, viewport={"width": 1366, "height": 768})
    page, faults = context.new_page(), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    page.on("request", lambda sent: address[:-1] in sent.url or faults.append(sent.url))
    yield page
    context.close()
    assert not faults
