"""Every failure becomes a problem document."""

from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.routing import Match

from app.errors import FishmortError
from app.schemas.parsing import explain_details
from app.schemas.problems import Problem

MEDIA_TYPE = "application/problem+json"
HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    413: {"Connection": "close"},
    429: {"Retry-After": "30"},
    503: {"Retry-After": "5"},
}
HINTS = {
    404: "There is no such route. GET /v1/methods lists the methods, and /docs every route.",
    405: "This route does not take that HTTP method. See /docs.",
}


def problem_response(problem: Problem) -> Response:
    return Response(problem.to_json(), problem.status, HEADERS.get(problem.status), MEDIA_TYPE)


def _allowed(request: Request) -> str:
    """Starlette names only the methods of the first route with this path."""
    found = [
        method
        for method in ("GET", "POST", "DELETE")
        for route in request.app.router.routes
        if route.matches({**request.scope, "method": method})[0] is Match.FULL
    ]
    return ", ".join(dict.fromkeys(found + ["HEAD"] * ("GET" in found)))


async def _handle(request: Request, error: Exception) -> Response:
    headers = {}
    if isinstance(error, RequestValidationError):
        error = explain_details([each | {"loc": each["loc"][1:]} for each in error.errors()])
    elif isinstance(error, HTTPException):
        status, headers = error.status_code, dict(error.headers or {})
        error = FishmortError(HTTPStatus(status).name.lower(), HINTS.get(status, error.detail))
        error.status = status
        if status == 405 and "Allow" in headers:
            headers["Allow"] = _allowed(request)
    assert isinstance(error, FishmortError)
    response = problem_response(Problem.of(error))
    response.headers.update(headers)
    return response


def install(app: FastAPI) -> None:
    for kind in (FishmortError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _handle)
