"""A real site, started as a user starts it. End-to-end tests and benchmarks share this."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import urllib.request

BROWSER_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def launch_chromium(playwright):
    """The Chromium on PATH, or else Playwright's own."""
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    return playwright.chromium.launch(executable_path=found, args=BROWSER_FLAGS)


def wait_for(condition, seconds=60, every=0.05):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(every)
    return outcome


class Site:
    python = sys.executable

    def __init__(self, folder, *options, **environment):
        self.folder, self.options = folder, options
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")
        }
        self.environment = inherited | {"RAILRISK_DATA_DIR": str(folder / "data"), **environment}
        self.log, self._token = folder / "site.log", ""

    def __enter__(self):
        with self.log.open("w") as log:
            command = [self.python, "-m", "railrisk_site", "serve", "--port", "0", *self.options]
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log, cwd=self.folder)
        try:
            wait_for(lambda: "Ctrl-C" in self.log.read_text() or self.process.poll() is not None, 180)
            assert self.process.poll() is None, self.log.read_text()
            self.url = self.printed("RailRisk is at")
            urllib.request.urlopen(f"{self.url}/healthz", timeout=60).close()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(30)

    def health(self):
        try:
            with urllib.request.urlopen(f"{self.url}/healthz", timeout=60) as response:
                return json.load(response)
        except OSError:
            return {"web": False}

    def printed(self, label):
        return re.search(rf"{label}:? +(.+)", self.log.read_text())[1]

    def railrisk(self, *arguments):
        command = [self.python, "-m", "railrisk_site", *arguments]
        return subprocess.run(command, env=self.environment, check=True, capture_output=True, text=True).stdout

    def token(self):
        """Of the manager `demo`."""
        self._token = self._token or self.railrisk("token", "demo").splitlines()[-1]
        return self._token

    def call(self, token, path, body=None, method=None):
        return self._send(token, path, None if body is None else json.dumps(body).encode(), "application/json", method)

    def upload(self, token, path, content):
        head = b'--RailRiskPart\r\nContent-Disposition: form-data; name="file"; filename="sheet"\r\n\r\n'
        body = head + content + b"\r\n--RailRiskPart--\r\n"
        return self._send(token, path, body, "multipart/form-data; boundary=RailRiskPart")

    def _send(self, token, path, data, content_type, method=None):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": content_type}
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", data, headers, method=method)
        with urllib.request.urlopen(request, timeout=120) as response:
            return json.loads(response.read() or "null")

    def ended(self, token, run_id, seconds=60, every=0.05):
        def outcome():
            run = self.call(token, f"runs/{run_id}/")
            return run["status"] not in ("queued", "running") and run

        return wait_for(outcome, seconds, every)
