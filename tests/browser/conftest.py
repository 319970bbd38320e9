"""Chromium, and a JupyterLab server on a private copy of the notebooks."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request

import pytest

QUIET_CHROMIUM = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="package")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the dev extra")
    names = [os.environ.get("COURSE_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("no Chromium on the PATH; set COURSE_BROWSER to its location")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_CHROMIUM)


@pytest.fixture
def page(browser):
    """A 1280 × 720 page that reaches only this machine; `page.refused` lists any other request."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.refused = []
        page.route(
            lambda url: url.startswith("http") and not url.startswith("http://127.0.0.1:"),
            lambda route: (page.refused.append(route.request.url), route.abort()),
        )
        yield page


@pytest.fixture
def serve(tmp_path):
    """Start a Jupyter server from its arguments; returns a function from a path to its address."""
    servers = []

    def start(*arguments, folder=tmp_path):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        token, private = secrets.token_hex(), tmp_path / "jupyter"
        settings = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
        options = [
            *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
            f"--IdentityProvider.token={token}",
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.news_url=None",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        command = [sys.executable, "-m", "course_lib", *arguments, *options]
        env = os.environ | dict.fromkeys(settings, str(private))
        servers.append(subprocess.Popen(command, cwd=folder, env=env))

        def address(path):
            return f"http://127.0.0.1:{port}/{path}?token={token}"

        for _ in range(300):
            try:
                urllib.request.urlopen(address("api/status")).close()
                return address
            except OSError:
                time.sleep(0.2)
        pytest.fail("the server did not start")

    yield start
    for server in servers:
        server.terminate()
        server.wait(60)
