from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from railrisk_site.health import PARTS


class Command(BaseCommand):
    help = "Says which parts of the site answer, and exits with 1 if one does not."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("part", nargs="?", choices=PARTS, help="default: all")

    def handle(self, *args: Any, part: str | None, **options: Any) -> None:
        found = {name: check() for name, check in PARTS.items() if part in (None, name)}
        self.stdout.write("\n".join(f"{name}: {'up' if up else 'down'}" for name, up in found.items()))
        if not all(found.values()):
            raise CommandError("Something is down.")
