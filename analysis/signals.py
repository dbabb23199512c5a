"""How this app tells others of a new result, without knowing who listens."""

from django.dispatch import Signal

# Sent inside the transaction that makes `run` its analysis's current one, with the `previous` one or None.
result_changed = Signal()
# Sent once `run` has failed.
run_failed = Signal()
