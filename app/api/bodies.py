"""Reading request bodies within bounds, chunked or not."""

from collections.abc import AsyncGenerator, AsyncIterator
from dataclasses import dataclass
from typing import Annotated

import anyio
from fastapi import Depends, Request
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect

from app import limits
from app.errors import InputError, TooLargeError, TooSlowError

IDLE_SECONDS = 60
CHUNK = 2**18


def _require_small(size: int) -> None:
    if size > limits.BODY_BYTES:
        raise TooLargeError(
            "body_too_large",
            f"The request is over {limits.BODY_BYTES // 2**20} MiB. Send each length once with its "
            "count, or split the request.",
        )


async def _body(request: Request) -> AsyncIterator[bytes]:
    declared = request.headers.get("content-length", "")
    _require_small(int(declared[:20]) if declared.isdecimal() else 0)
    with request.app.state.capacity.holding() as hold:
        received = bytearray()
        try:
            with anyio.fail_after(IDLE_SECONDS) as patience:
                async for chunk in request.stream():
                    _require_small(len(received) + len(chunk))
                    hold(len(chunk))
                    received += chunk
                    patience.deadline = anyio.current_time() + IDLE_SECONDS
        except (TimeoutError, ClientDisconnect):
            raise TooSlowError(
                "body_incomplete", "The request stopped arriving. Send it again."
            ) from None
        body = bytes(received)
        del received
        yield body


Body = Annotated[bytes, Depends(_body)]


@dataclass(frozen=True)
class Upload:
    data: bytes
    name: str = ""
    options: bytes | None = None


def is_multipart(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("multipart/form-data")


async def read_upload(request: Request, body: bytes) -> Upload:
    """The file, be it the body itself or the multipart field `file`."""
    if not is_multipart(request):
        return Upload(body)

    async def chunks() -> AsyncGenerator[bytes, None]:
        for start in range(0, len(body), CHUNK):
            yield body[start : start + CHUNK]
            await anyio.lowlevel.checkpoint()

    parser = MultiPartParser(
        request.headers, chunks(), max_files=2, max_fields=2, max_part_size=limits.BODY_BYTES
    )
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise InputError(
            "invalid_request", f"The form cannot be read ({error}). Send `file` and `options`."
        ) from None
    try:
        parts = {
            name: await part.read()
            if isinstance(part, UploadFile)
            else part.encode(errors="replace")
            for name, part in form.multi_items()
        }
    finally:
        await form.close()
    if (
        "file" not in parts
        or set(parts) - {"file", "options"}
        or len(parts) < len(form.multi_items())
    ):
        raise InputError(
            "invalid_request",
            "The form must have one field `file`, and may have one `options`.",
            "/file",
        )
    return Upload(
        parts["file"], getattr(form["file"], "filename", None) or "", parts.get("options")
    )
