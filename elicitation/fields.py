"""A database column for JSON documents."""

import json
from typing import Any

from django.db import models


class DocumentField(models.JSONField):
    """JSON kept as text, since PostgreSQL's jsonb would reorder the keys and runs must read back as written."""

    def get_internal_type(self) -> str:
        return "TextField"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> str:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))
