"""The `railrisk` command."""

import gc
import os
import sys
from importlib.metadata import version

USAGE = """\
Usage: railrisk COMMAND [options]

  serve [--demo] [--port N]   run the site, its worker and its schedule
  run ROLE                    run one of those, under Docker or systemd
  health                      say which of them answer
  backup FILE, restore FILE   copy the whole database out, or in
  analyse KIND ...            analyse files, with no database or server
  token USERNAME              print a new API token
  changepassword USERNAME     set a user's password
  help                        list Django's other commands

Add --help to a command for its options."""


def main() -> None:
    match sys.argv[1:]:
        case [] | ["-h" | "--help"]:
            print(USAGE)
        case ["--version"]:
            print(version("railrisk"))
        case ["analyse" | "analyze", *arguments]:
            _analyse(arguments)
        case _:
            from django.core.management import execute_from_command_line

            os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railrisk_site.settings")
            execute_from_command_line(["railrisk", *sys.argv[1:]])


def _analyse(arguments: list[str]) -> None:
    gc.disable()  # the process is short, and a large sheet makes millions of objects that all stay in use
    from analysis import command

    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        sys.exit(command.main(arguments))
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # or Python would go through them all once more as it exits
