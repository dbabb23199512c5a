import logging
import re


class DiscreetFormatter(logging.Formatter):
    """Keeps experts' and password links out of the log."""

    def __init__(self) -> None:
        super().__init__("{asctime} {levelname} {name}: {message}", style="{")

    def format(self, record: logging.LogRecord) -> str:
        return re.sub(r"(/rate/|/password/set/)\S+", r"\1…", super().format(record))
