"""Settings, URLs, the Celery app and the command line."""

import gc

# A large import or run makes millions of small objects. At its default pace, the collector takes a third of the time.
gc.set_threshold(50_000)
