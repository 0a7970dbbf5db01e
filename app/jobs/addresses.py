"""From the settings to the address of the database."""

import re

import psycopg
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict

from app.settings import Settings

POSTGRESQL = "postgresql+psycopg"


class UnreadableAddressError(ValueError):
    def __init__(self) -> None:
        # The address holds a password, so it is not shown.
        super().__init__(
            "FISHMORT_DATABASE_URL cannot be read. Give a URL such as "
            "postgresql://user:password@host:5432/fishmort, with odd characters percent-encoded."
        )


def address_of(settings: Settings) -> sa.URL:
    if not settings.database_url:
        return sa.URL.create(
            "sqlite", database=str(settings.data_dir.resolve() / "fishmort.sqlite")
        )
    text = settings.database_url.get_secret_value()
    try:
        url = (
            _of_libpq(text)
            if re.search(r"//([^/]*@)?[^/@]*,[^/@]*(/|$)", text)
            else sa.make_url(text)
        )
        if url.drivername == "sqlite":
            return url
        url = url.set(drivername=POSTGRESQL, database=url.database or url.username)
        url.get_dialect()().create_connect_args(url)
    except (ValueError, psycopg.Error, sa.exc.ArgumentError):
        raise UnreadableAddressError from None
    return url


def _of_libpq(text: str) -> sa.URL:
    """SQLAlchemy takes several hosts only in the query."""
    found = conninfo_to_dict(re.sub(r"^[\w+]+:", "postgresql:", text))
    given = {name: str(value) for name, value in found.items()}
    user, password, name = (given.pop(key, None) for key in ("user", "password", "dbname"))
    return sa.URL.create(POSTGRESQL, user, password, database=name, query=given)
