from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from elicitation.services.accounts import new_token


class Command(BaseCommand):
    help = "Prints a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="Command line", help="what the Account page calls it")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        try:
            user = User.objects.get(username=username)
        except User.DoesNotExist:
            raise CommandError(f"There is no user “{username}”.", returncode=2) from None
        except DatabaseError as error:
            raise CommandError(f"The database is not ready ({error}). Run `railrisk serve` once first.") from None
        self.stdout.write(new_token(user, name[:100]))
