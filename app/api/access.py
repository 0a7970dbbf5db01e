"""Who is calling."""

import hashlib
import hmac
from ipaddress import ip_address
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.errors import ForbiddenError, UnauthorizedError
from app.settings import Settings

ANONYMOUS = ""
OPEN_TO_THE_NETWORK = (
    "Without keys, fishmort serves this machine alone. Set FISHMORT_API_KEYS, or set "
    "FISHMORT_ALLOW_ANONYMOUS=true to let anyone who can reach it use it."
)
_bearer = HTTPBearer(auto_error=False, description="Needed when the service has keys set.")


def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


class Keys:
    def __init__(self, settings: Settings) -> None:
        self.allow_anonymous = settings.allow_anonymous
        keys = [key.get_secret_value().encode() for key in settings.api_keys]
        # Jobs are stored under a slow hash, so that a copy of the database does not give keys away.
        self._owners = [
            (
                hashlib.sha256(key).digest(),
                hashlib.pbkdf2_hmac("sha256", key, b"fishmort", 100_000).hex(),
            )
            for key in keys
        ]

    def owner(self, key: str | None, listening_on: str | None) -> str:
        if not self._owners:
            if listening_on and not (self.allow_anonymous or is_loopback(listening_on)):
                raise ForbiddenError("anonymous_forbidden", OPEN_TO_THE_NETWORK)
            return ANONYMOUS
        sent = hashlib.sha256((key or "").encode("latin-1")).digest()
        matches = [owner for digest, owner in self._owners if hmac.compare_digest(digest, sent)]
        if not matches:
            raise UnauthorizedError(
                "unauthorized", "Send a valid key, as the header `Authorization: Bearer KEY`."
            )
        return matches[0]


async def _owner(
    request: Request, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    # `fishmort serve` checks its address at start; this covers other ASGI servers.
    host = (request.scope.get("server") or ("",))[0]
    on_network = host[:1].isdigit() or ":" in host
    keys: Keys = request.app.state.keys
    return keys.owner(sent.credentials if sent else None, host if on_network else None)


Authenticated = Depends(_owner)
Owner = Annotated[str, Authenticated]
