import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from railrisk_site import roles


class Command(BaseCommand):
    help = "Runs one part of a site, for a supervisor such as Docker or systemd. Run `railrisk migrate` first."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("role", choices=roles.ROLES)
        parser.add_argument("--processes", type=int, default=2, help="default 2")
        parser.add_argument("--bind", default="127.0.0.1:8000", help="for web; default 127.0.0.1:8000")

    def handle(self, *args: Any, role: str, processes: int, bind: str, **options: Any) -> None:
        os.nice(roles.NICENESS.get(role, 0))
        os.execve(sys.executable, roles.command(role, processes, bind), roles.environment())
