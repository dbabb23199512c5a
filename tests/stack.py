"""The site as docker-compose.yml runs it: the very same commands, against real servers, with two workers."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import yaml

from tests.live import Site, wait_for
from tests.servers import Postgres, Redis, free_port

SERVICES = yaml.safe_load((Path(__file__).parents[1] / "docker-compose.yml").read_text())["services"]
DEMO = "from railrisk_site.demo import load_demo; load_demo()"
ACCOUNT = "from django.contrib.auth.models import User; User.objects.create_user('demo')"


class Stack(Site):
    roles = ("web", "worker", "worker", "simulator", "scheduler")

    def __init__(self, folder, *options, **environment):
        super().__init__(folder, *options, **environment)
        self.processes, self.port = [], free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        with ExitStack() as undo:
            self.postgres, self.redis = undo.enter_context(Postgres()), undo.enter_context(Redis())
            self.environment |= {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.redis.url}
            undo.callback(self.kill)
            self.railrisk(*SERVICES["migrate"]["command"])
            self.railrisk("shell", "-c", DEMO if "--demo" in self.options else ACCOUNT)
            self.start()
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_):
        self._undo.close()

    def local(self, words):
        return [word.replace("0.0.0.0:8000", "127.0.0.1:8000").replace(":8000", f":{self.port}") for word in words]

    def start(self, *roles):
        for role in roles or self.roles:
            command = [sys.executable, "-m", "railrisk_site", *self.local(SERVICES[role]["command"])]
            with self.log.open("a") as log:
                options = {"env": self.environment, "stdout": log, "stderr": log, "cwd": self.folder}
                self.processes.append((role, subprocess.Popen(command, process_group=0, **options)))
        wait_for(lambda: all(self.health().values()), 120, 0.3)

    def kill(self, *roles):
        for role, process in list(self.processes):
            if role in (roles or self.roles):
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
                self.processes.remove((role, process))
