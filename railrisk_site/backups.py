"""A backup is a SQLite database, whatever the site runs on. Its migrations are its version, and bring an old one up."""

import os
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.crypto import salted_hmac

from analysis.models import Analysis, Chunk, Run
from elicitation.services.consistency import snapshot

FILE = "backup"  # the connection's alias
LOST_WITHOUT_HARM = ("sessions", "railrisk_site")  # who is signed in, and the workers' signs of life


def _key_mark() -> int:
    """Tells whether two sites share a secret key, and nothing of the key."""
    return int(salted_hmac("backup", "mark", algorithm="sha256").hexdigest()[:7], 16)


def _models() -> list[Any]:
    return apps.get_models(include_auto_created=True)


@contextmanager
def _opened(path: Path) -> Iterator[None]:
    """Migrated in a process of its own, so that no migration can mistake the site's database for this one."""
    environment = os.environ | {
        "DATABASE_URL": f"sqlite:///{quote(str(path))}",
        "DJANGO_SETTINGS_MODULE": "railrisk_site.settings",
    }
    command = [sys.executable, "-P", "-m", "railrisk_site", "migrate", "--skip-checks"]
    if (done := subprocess.run(command, env=environment, capture_output=True, text=True)).returncode:
        raise CommandError(f"The backup cannot be migrated: {done.stderr.splitlines()[-1]}")
    described = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    connections.settings[FILE] = connections.configure_settings(described)["default"]
    try:
        yield
    finally:
        connections[FILE].close()
        del connections[FILE], connections.settings[FILE]


def _copy(source: str, target: str) -> int:
    """Replaces every row of the target, in one transaction."""
    copied, database = 0, connections[target]
    with transaction.atomic(target), database.cursor() as cursor:
        tables = [database.ops.quote_name(model._meta.db_table) for model in _models()]
        if database.vendor == "postgresql":  # the site may read on, but its writes wait
            cursor.execute(f"LOCK {', '.join(tables)} IN EXCLUSIVE MODE")
        for table in tables:
            cursor.execute(f"DELETE FROM {table}")
        for model in (model for model in _models() if model._meta.app_label not in LOST_WITHOUT_HARM):
            size = 1 if model in (Analysis, Run, Chunk) else 1_000
            rows = model._base_manager.using(source).order_by("pk").iterator(size)
            while batch := list(islice(rows, size)):
                copied += len(model._base_manager.using(target).bulk_create(batch))
            if database.vendor == "postgresql":
                # Ids never go back, or a worker that is still busy could write its result into another run.
                sequence = f"pg_get_serial_sequence('{model._meta.db_table}', 'id')"
                cursor.execute(
                    f"SELECT setval({sequence}, GREATEST(nextval({sequence}), MAX(id))) FROM {model._meta.db_table}"
                )
    return copied


def back_up(path: Path) -> int:
    if path.exists():
        raise CommandError(f"{path} exists already. Choose a new name.")
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("This database is empty or from an earlier version. Back it up with that version.")
    try:
        with tempfile.TemporaryDirectory(dir=path.resolve().parent) as folder:
            (draft := Path(folder) / "draft").touch(mode=0o600)
            with _opened(draft), snapshot():
                copied = _copy("default", FILE)
            with closing(sqlite3.connect(draft)) as file:
                file.executescript(f"PRAGMA journal_mode=DELETE; PRAGMA user_version={_key_mark()}")
            draft.rename(path)
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}.") from None
    return copied


def _take(path: Path, draft: Path) -> int:
    """Copies and checks a backup, and returns the mark of the key that it was made under."""
    source = f"{path.resolve().as_uri()}?mode=ro"
    with closing(sqlite3.connect(source, uri=True)) as original, closing(sqlite3.connect(draft)) as file:
        original.backup(file)  # a site's own database has its latest rows in a second file
        if file.execute("PRAGMA integrity_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("it is damaged")
        file.execute("SELECT 1 FROM elicitation_study")
        applied = set(file.execute("SELECT app, name FROM django_migrations"))
        if applied - MigrationExecutor(connection).loader.graph.nodes.keys():
            raise CommandError("This backup is from a later version of RailRisk. Upgrade this site first.")
        return file.execute("PRAGMA user_version").fetchone()[0]


def restore(path: Path, replace: bool) -> tuple[int, bool]:
    """Returns the number of rows, and whether the backup's site had this one's secret key."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            mark = _take(path, draft := Path(folder) / "draft")
        except (OSError, sqlite3.DatabaseError) as error:
            raise CommandError(f"{path} cannot be read as a RailRisk backup: {error}.") from None
        call_command("migrate", verbosity=0)
        if User.objects.exists() and not replace:
            raise CommandError("This site holds data, and restoring replaces all of it. Add --replace to agree.")
        with _opened(draft):
            try:
                return _copy(FILE, "default"), mark == _key_mark()
            except DatabaseError as error:
                raise CommandError(f"Nothing was restored, and the site is as it was: {error}") from None
