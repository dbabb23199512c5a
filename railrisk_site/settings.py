"""Settings. Each one that comes from the environment is described in docs/running.md."""

from importlib.util import find_spec
from os import environ
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from railrisk_site.data import data_folder, kept_secret

PACKAGE = Path(__file__).parent
DATA_DIR = data_folder()
SECRET_KEY = environ.get("RAILRISK_SECRET_KEY") or kept_secret(DATA_DIR / "secret-key", 50)
LINK_DAYS = int(environ.get("RAILRISK_LINK_DAYS", 30))
IMPORT_GB = float(environ.get("RAILRISK_IMPORT_GB", 1))

SITE_URL = environ.get("RAILRISK_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(SITE_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
BEHIND_TLS = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https:")
if BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]  # the supervisor asks from behind the proxy
    SECURE_HSTS_SECONDS = int(environ.get("RAILRISK_HSTS_SECONDS", 31_536_000))
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SECURE_REFERRER_POLICY = "strict-origin"  # an expert's address holds their token
DATA_UPLOAD_MAX_MEMORY_SIZE = 21 * 2**20  # pasted cells may be as large as a file
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a wide noisy gate has three for each input

INSTALLED_APPS = [
    "railrisk_site",
    "decisions",
    "analysis",
    "elicitation",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "railrisk_site.security.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "railrisk_site.security.SignInRequired",
    "railrisk_site.security.TooManyTries",
    "elicitation.services.activity.remember_request",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "railrisk_site.urls"
FORM_RENDERER = "railrisk_site.rendering.FormRenderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PACKAGE.parent / "analysis" / "kinds"],  # a kind keeps its templates in its own package
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["elicitation.templatetags.figures", "django.templatetags.static"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "railrisk_site.health.for_pages",
            ],
        },
    }
]

_plotly = find_spec("plotly")
assert _plotly
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", Path(str(_plotly.origin)).parent / "package_data")]
WHITENOISE_USE_FINDERS = True  # served from the installed packages, so there is nothing to collect

DATABASES: dict[str, Any] = {
    "default": dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True)
    if (url := environ.get("DATABASE_URL"))
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "railrisk.sqlite3", "CONN_MAX_AGE": 60}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # With WAL alone, a transaction that reads and then writes fails at once instead of waiting its turn.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-8000",
        "timeout": 30,
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CACHES = {  # for the throttles alone
    name: {"BACKEND": f"django.core.cache.backends.{backend}", "LOCATION": place, "OPTIONS": {"MAX_ENTRIES": 10_000}}
    for name, backend, place in (
        ("default", "filebased.FileBasedCache", str(DATA_DIR / "throttles")),
        ("process", "locmem.LocMemCache", ""),
    )
}

if CELERY_BROKER_URL := environ.get("REDIS_URL", ""):
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
        "socket_connect_timeout": 1,
        "socket_timeout": 2,
        "max_retries": 0,
    }
    CELERY_WORKER_PREFETCH_MULTIPLIER, CELERY_TASK_ACKS_LATE = 1, True  # a busy worker leaves messages to idle ones
else:
    (_queue := DATA_DIR / "queue").mkdir(exist_ok=True)
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "railrisk_site.file_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(_queue),
        "data_folder_out": str(_queue),
        "control_folder": str(_queue / "control"),
        "polling_interval": 0.05,
    }
    CELERY_WORKER_PREFETCH_MULTIPLIER = 64  # on this transport, a worker that has fetched its fill stalls for 2 s
CELERY_TASK_QUEUES: dict[str, Any] = {name: {"exchange": name, "routing_key": name} for name in ("short", "long")}
CELERY_TASK_DEFAULT_QUEUE = "short"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_SOFT_TIME_LIMIT = int(environ.get("RAILRISK_RUN_SECONDS", 600))
CELERY_TASK_TIME_LIMIT = CELERY_TASK_SOFT_TIME_LIMIT + 30
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_TIMEOUT = 1
CELERY_BEAT_SCHEDULE = {
    f"{task} {queue}": {"task": task, "args": args, "schedule": 10, "options": {"expires": 30, "queue": queue}}
    for task, queue, *args in (
        ("analysis.tasks.recover", "short"),
        ("elicitation.tasks.keep_deadlines", "short"),
        ("decisions.tasks.send_alerts", "short"),
        *(("railrisk_site.tasks.pulse", queue, queue) for queue in CELERY_TASK_QUEUES),
    )
}

LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]

EMAIL_HOST = environ.get("EMAIL_HOST", "")
EMAIL_PORT = int(environ.get("EMAIL_PORT", 587))
EMAIL_HOST_USER = environ.get("EMAIL_HOST_USER", "")
EMAIL_HOST_PASSWORD = environ.get("EMAIL_HOST_PASSWORD", "")
EMAIL_USE_TLS = environ.get("EMAIL_SECURITY", "starttls") == "starttls"
EMAIL_USE_SSL = environ.get("EMAIL_SECURITY") == "ssl"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environ.get("EMAIL_FROM", "railrisk@localhost")
if not EMAIL_HOST:  # a password reset then waits in the data folder, for whoever runs the site
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "elicitation.api.protocol.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["elicitation.api.protocol.StrictJson"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "elicitation.api.protocol.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "elicitation.api.protocol.handle_error",
    "NUM_PROXIES": int(environ.get("RAILRISK_PROXIES", BEHIND_TLS)),
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "RailRisk API",
    "VERSION": "1",
    "DESCRIPTION": "Make a token on the Account page, and send it as `Authorization: Bearer TOKEN`.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "ENUM_NAME_OVERRIDES": {
        "RunStatus": "analysis.models.Run.Status",
        "HazardStatus": "decisions.models.Hazard.Status",
    },
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enums", "elicitation.api.protocol.add_refusals"],
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_AUTHENTICATION": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "railrisk_site.logs.DiscreetFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}, "django.request": {"level": "ERROR"}},
}
