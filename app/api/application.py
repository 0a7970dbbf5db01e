"""Putting the application together."""

from pathlib import Path

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi_offline import FastAPIOffline
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.staticfiles import StaticFiles

from app import __version__
from app.api import computing, files, jobs, operations, problems, specification
from app.api.access import Keys
from app.api.capacity import Capacity
from app.api.middleware import Observed
from app.jobs.database import Database
from app.jobs.store import Store
from app.settings import Settings

WEB = Path(__file__).parents[1] / "web"
PAGE_POLICY = (
    "default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; frame-ancestors 'none'"
)
DESCRIPTION = """Total mortality Z of a fish stock, with honest intervals.

**Start with `POST /v1/assessments`.** Send it a file or samples, and report each stock's `headline`
and `advice`. The estimates are its single methods, by family.

Results are JSON; `Accept: image/svg+xml` gives the figure. Work of more than about two seconds, or
sent with `Prefer: respond-async`, is answered `202` with a job. Errors are RFC 9457 problems."""
SECTIONS = {
    "Assessments": "From a file or samples to one answer, and advice.",
    "Files": "How a file is read; figures, tables and reports of a result.",
    "Jobs": "Long work.",
    "Estimates": "One method at a time.",
    "Studies": "How far an estimator can be trusted.",
}


async def _page() -> Response:
    return FileResponse(WEB / "index.html", headers={"Content-Security-Policy": PAGE_POLICY})


def create_app(settings: Settings) -> FastAPI:
    prefix = settings.root_path.rstrip("/")
    app = FastAPIOffline(
        title="fishmort",
        version=__version__,
        description=DESCRIPTION,
        openapi_tags=[{"name": name, "description": text} for name, text in SECTIONS.items()],
        redoc_url=None,
        redirect_slashes=False,
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.keys = Keys(settings)
    app.state.capacity = Capacity(settings)
    app.state.store = Store(Database(settings), settings)
    for module in (computing, files, jobs, operations):
        app.include_router(module.router)
    app.add_api_route("/", _page, include_in_schema=False)
    app.mount("/web", StaticFiles(directory=WEB))
    problems.install(app)
    specification.install(app)
    app.add_middleware(GZipMiddleware, minimum_size=2000, compresslevel=4)
    app.add_middleware(Observed, prefix=prefix)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=[
                "Authorization",
                "Content-Type",
                "Idempotency-Key",
                "Prefer",
                "X-Request-ID",
            ],
            expose_headers=["Location", "Preference-Applied", "Retry-After", "X-Request-ID"],
        )
    return app
