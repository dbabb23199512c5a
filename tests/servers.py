"""PostgreSQL and Redis of the tests' own, on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg
import redis

from tests.live import wait_for
from tests.support import missing


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    user = None

    def __enter__(self):
        self.port, self.folder = free_port(), Path(tempfile.mkdtemp(prefix="railrisk-server-"))
        self.prepare()
        self.start()
        return self

    def prepare(self):
        pass

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self.command(), cwd=self.folder, user=self.user, **quiet)

        def answers():
            assert self.process.poll() is None, f"{self.command()} has stopped."
            with suppress(psycopg.OperationalError, redis.ConnectionError):
                return self.ping()

        wait_for(answers)

    def stop(self):
        """Abruptly: nothing is written that was not already."""
        self.process.send_signal(self.ABRUPT)
        self.process.wait(30)

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)


class Redis(Server):
    ABRUPT = signal.SIGKILL

    def command(self):
        program = shutil.which("redis-server") or missing("Redis", "Install the package redis-server.")
        return [program, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    def ping(self):
        return redis.Redis("127.0.0.1", self.port, retry=None).ping()

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"


class Postgres(Server):
    ABRUPT = signal.SIGQUIT

    def prepare(self):
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        self.programs = Path(found or missing("PostgreSQL", "Install the package postgresql.")).resolve().parent
        if os.geteuid() == 0:  # PostgreSQL does not run as root
            shutil.chown(self.folder, user := "nobody")
            self.user = user
        options = ["-D", "data", "-U", "railrisk", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run(
            [self.programs / "initdb", *options], cwd=self.folder, user=self.user, check=True, capture_output=True
        )

    def command(self):
        return [self.programs / "postgres", "-D", "data", "-p", str(self.port), "-h", "127.0.0.1", "-k", ""]

    def ping(self):
        psycopg.connect(self.url).close()
        return True

    @property
    def url(self):
        return f"postgres://railrisk@127.0.0.1:{self.port}/postgres"
