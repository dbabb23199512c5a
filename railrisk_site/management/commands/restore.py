from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from railrisk_site.backups import restore


class Command(BaseCommand):
    help = "Fills the database from a backup, wholly or not at all. The site may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="agree that what the site holds now is lost")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        rows, same_key = restore(file, replace)
        self.stdout.write(f"Restored {rows:,} rows.")
        if not same_key:
            self.stderr.write(
                "The backup's site had another secret key, so the links that its experts hold do not work here. "
                "Set RAILRISK_SECRET_KEY to that key, or send the links again."
            )
