"""The ASGI application, `app.main:app`."""

import os

# As the command does. It must come before numpy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from app import logs
from app.api.application import create_app
from app.settings import Settings

_settings = Settings()
logs.configure(_settings.log_level)
app = create_app(_settings)
