"""The ASGI application, `app.main:app`."""

from app import logs
from app.api.application import create_app
from app.settings import Settings

_settings = Settings()
logs.configure(_settings.log_level)
app = create_app(_settings)
