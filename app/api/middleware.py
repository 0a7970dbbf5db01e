"""Around every request: its id, its path prefix, its log line and its metrics."""

import logging
import re
import time
import uuid
from http import HTTPMethod

from prometheus_client import Counter, Histogram
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs
from app.api.problems import problem_response
from app.errors import internal_error
from app.schemas.problems import Problem

log = logging.getLogger(__name__)

SAFE_ID = re.compile(r"[\w.-]{1,100}", re.ASCII)
REQUESTS = Counter("fishmort_requests", "Requests answered.", ["method", "route", "status"])
SECONDS = Histogram("fishmort_request_seconds", "Time to answer.", ["route"])


class Observed:
    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self.app, self.prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        method = scope["method"]
        if method == "HEAD":
            # The server keeps its own scope, and so still leaves out the body.
            scope = {**scope, "method": "GET"}
        if self.prefix:
            scope["root_path"] = self.prefix
            # The page's links are relative, so under a prefix it needs the closing slash.
            if scope["path"] == self.prefix:
                await RedirectResponse(self.prefix + "/")(scope, receive, send)
                return
            # Some proxies strip the prefix and some pass it on. ASGI wants it in the path.
            if not scope["path"].startswith(self.prefix + "/"):
                scope["path"] = self.prefix + scope["path"]
        sent = Headers(scope=scope).get("x-request-id", "")
        request_id = sent if SAFE_ID.fullmatch(sent) else uuid.uuid4().hex
        logs.request_id.set(request_id)
        status, began = 0, time.perf_counter()

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = {"X-Request-ID": request_id, "X-Content-Type-Options": "nosniff"}
                MutableHeaders(scope=message).update(marks)
            await send(message)

        try:
            await self.app(scope, receive, send_marked)
        except Exception:
            log.exception("request raised")
            if not status:
                failure = Problem.of(internal_error(f"request {request_id}"))
                await problem_response(failure)(scope, receive, send_marked)
        _record(scope, method, status, time.perf_counter() - began)


def _record(scope: Scope, method: str, status: int, seconds: float) -> None:
    """By the route's template, so that callers cannot write to logs or multiply the labels."""
    route = getattr(scope.get("route"), "path", "other")
    method = method if method in HTTPMethod.__members__ else "OTHER"
    REQUESTS.labels(method, route, status).inc()
    SECONDS.labels(route).observe(seconds)
    fields = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
    routine = route in ("/healthz", "/readyz", "/metrics") and status == 200
    log.log(logging.DEBUG if routine else logging.INFO, "request", extra={"fields": fields})
