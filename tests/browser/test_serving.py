"""The nginx set-up of docs/serving.md, in front of two processes with a log-in."""

import os
import random
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driver import sidm_serve

MANUAL = Path(__file__).parents[2] / "docs" / "serving.md"
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")


@pytest.fixture
def proxied(tmp_path):
    if NGINX is None:
        pytest.skip("no nginx")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (tmp_path / "users.json").write_text('{"reader": "yukawa"}')
    flags = "--prefix /sidm --num-procs 2 --use-xheaders --basic-auth users.json"
    with sidm_serve(tmp_path, *flags.split(), f"--allow-websocket-origin=127.0.0.1:{port}") as own:
        location = re.search(r"```nginx\n(.*?)```", MANUAL.read_text("utf-8"), re.S)[1]
        location = location.replace("127.0.0.1:5006", urlsplit(own.url).netloc)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (tmp_path / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; "
            + "".join(f"{kind}_temp_path {kind}; " for kind in kinds)
            + f"server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        nginx = subprocess.Popen([NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"])
        try:
            while not (tmp_path / "nginx.pid").exists():
                assert nginx.poll() is None
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}/sidm/"
        finally:
            nginx.terminate()
            nginx.wait()
        assert "Traceback" not in own.log.read_text()


def test_a_link_survives_the_log_in_behind_nginx(browser, proxied, tmp_path):
    page, requests = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.on("request", lambda sent: requests.append(sent.url))
    # The site's other cookies: 12 kB that do not compress
    values = (random.Random(seed).randbytes(1500).hex() for seed in range(4))
    cookies = [{"name": f"c{i}", "value": value, "url": proxied} for i, value in enumerate(values)]
    page.context.add_cookies(cookies)
    page.goto(f"{proxied}?m_x_gev=37&v_kms=55#utm_part=1")
    addresses = []
    page.on("framenavigated", lambda frame: addresses.append(frame.url))
    for password in ("wrong", "yukawa"):
        expect(page.get_by_role("alert")).to_have_count(int(password != "wrong"))
        page.get_by_label("Name").fill("reader")
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Log in").click(timeout=90_000)
    page.wait_for_function("window.sidmPainted && Bokeh.index.roots[0].is_idle", timeout=90_000)
    # A visitor's own table travels after the #.
    assert next(url for url in addresses if "login" not in url).endswith("#utm_part=1")
    assert {"m_x_gev=37", "v_kms=55"} <= set(page.evaluate("sidmPainted.query").split("&"))
    assert [url for url in requests if not url.startswith((proxied, "data:", "blob:"))] == []
    scripts = "performance.getEntriesByType('resource').filter(e => e.name.includes('.js'))"
    sizes = page.evaluate(f"{scripts}.map(e => [e.encodedBodySize, e.decodedBodySize])")
    sent, unpacked = map(sum, zip(*sizes, strict=True))
    assert sent < 0.4 * unpacked
    page.close()
