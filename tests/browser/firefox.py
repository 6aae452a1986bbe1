"""A stock Firefox, driven by its own Marionette protocol. Playwright needs a patched build."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
# Any free port, and no look-up of Mozilla's services
_PREFERENCES = {"marionette.port": 0, "network.dns.disabled": True, "network.proxy.type": 0}


def _until(found, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := found()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Firefox: waited {seconds} s for {what}")
        time.sleep(0.1)
    return result


class Firefox:
    """Each message is its length, a colon and JSON."""

    def __init__(self, stream):
        self._stream = stream
        self._receive()  # the greeting
        self.send("NewSession")

    def _receive(self):
        length = b""
        while (byte := self._stream.read(1)).isdigit():
            length += byte
        if byte != b":":
            raise ConnectionError("Firefox has quit")
        return json.loads(self._stream.read(int(length)))

    def send(self, command, **arguments):
        message = json.dumps([0, 0, f"WebDriver:{command}", arguments]).encode()
        self._stream.write(b"%d:%b" % (len(message), message))
        self._stream.flush()
        *_, error, result = self._receive()
        if error:
            raise RuntimeError(f"{command}: {error['message']}")
        return result

    def evaluate(self, code):
        script = "return window.eval(arguments[0])"
        return self.send("ExecuteScript", script=script, args=[code])["value"]

    def wait_for(self, code):
        return _until(lambda: self.evaluate(code), code)

    def _perform(self, kind, actions):
        self.send("PerformActions", actions=[{"type": kind, "id": kind, "actions": actions}])

    def press(self, key):
        self._perform("key", [{"type": step, "value": key} for step in ("keyDown", "keyUp")])

    def click(self, selector, text=""):
        """The middle of the first such element that shows and holds this text."""
        x, y = self.wait_for(
            f"""[...Bokeh.index.all_views()]
                .flatMap(view => [...view.shadow_el?.querySelectorAll({selector!r}) ?? []])
                .filter(el => el.offsetWidth && el.textContent.includes({text!r}))
                .map(el => el.getBoundingClientRect())
                .map(box => [box.x + box.width / 2, box.y + box.height / 2].map(Math.round))[0]"""
        )
        presses = [{"type": step, "button": 0} for step in ("pointerDown", "pointerUp")]
        self._perform("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])


@contextmanager
def launch_firefox(profile):
    """`profile` is an empty folder."""
    lines = (f'user_pref("{key}", {json.dumps(value)});\n' for key, value in _PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with (profile / "output.log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
    try:
        note = profile / "MarionetteActivePort"
        port = int(_until(lambda: note.exists() and note.read_text(), "its port"))
        with socket.create_connection(("127.0.0.1", port), 240) as link, link.makefile("rwb") as io:
            yield Firefox(io)
    finally:
        os.killpg(process.pid, signal.SIGKILL)  # with the processes that it started
        process.wait()
