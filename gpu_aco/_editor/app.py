"""The addresses that the page uses. Whatever may take long runs in a thread."""

import json
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from gpu_aco._editor.actions import read_index, read_period
from gpu_aco._editor.downloads import DOWNLOADS, download_bytes, file_name
from gpu_aco._editor.plan_view import flows_view, heat_view, problem_view
from gpu_aco._editor.session import Busy, Session
from gpu_aco._errors import InputError
from gpu_aco._files.output import writing
from gpu_aco._files.values import Value
from gpu_aco._model.parts import ROTATIONS
from gpu_aco._report.styles import style_sheet

BODY_BYTES = 64 * 2**10  # an edit takes about a hundred

_STATIC = Path(__file__).with_name("static")
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_SOURCE = "The request"


def create_app(session: Session, drawing: Path | None) -> Starlette:
    endpoints = _Endpoints(session, drawing)
    routes = [
        Route("/", endpoints.static),
        Route("/static/{name}", endpoints.static),
        Route("/api/problem", endpoints.problem),
        Route("/api/work", endpoints.work),
        Route("/api/flows", endpoints.flows),
        Route("/api/heat", endpoints.heat),
        Route("/api/search", endpoints.search),
        Route("/api/download/{name}", endpoints.download),
        Route("/api/edit", _posted(session.edit), methods=["POST"]),
        Route("/api/search", _posted(session.begin_search), methods=["POST"]),
        Route("/api/stop", _posted(lambda _: session.stop_search()), methods=["POST"]),
    ]
    return Starlette(
        routes=routes, exception_handlers={InputError: _refuse, HTTPException: _refuse}
    )


class _Endpoints:
    def __init__(self, session: Session, drawing: Path | None) -> None:
        self._session = session
        self._drawing = drawing
        self._drawing_lock = threading.Lock()  # Matplotlib's settings are global
        self._files = {
            file.name: file.read_bytes() for file in _STATIC.iterdir() if file.suffix in _MEDIA
        }
        self._files["styles.css"] = style_sheet().encode()

    def static(self, request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in self._files:
            raise HTTPException(404)
        return Response(self._files[name], media_type=_MEDIA[Path(name).suffix])

    def problem(self, _: Request) -> Response:
        return JSONResponse(
            problem_view(self._session.problem) | {"hasDrawing": bool(self._drawing)}
        )

    def work(self, request: Request) -> Response:
        return JSONResponse(self._session.view(self._period(request)))

    def flows(self, request: Request) -> Response:
        layout = self._session.traced_layout(self._period(request))
        return JSONResponse(flows_view(layout) if layout else None)

    def heat(self, request: Request) -> Response:
        keys = _query(request).table(("machine", "turns"), strict=False)
        index = read_index(keys["machine"], len(self._session.problem.machines))
        rotation = ROTATIONS[read_index(keys["turns"], len(ROTATIONS))]
        return JSONResponse(heat_view(self._session.layout(self._period(request)), index, rotation))

    def search(self, request: Request) -> Response:
        return JSONResponse(self._session.search_view(self._period(request)))

    def download(self, request: Request) -> Response:
        name = request.path_params["name"]
        if name not in DOWNLOADS:
            raise HTTPException(404)
        result = self._session.result()
        with self._drawing_lock, writing(name):
            content = download_bytes(result, name, self._period(request), self._drawing)
        headers = {"Content-Disposition": f'attachment; filename="{file_name(result, name)}"'}
        return Response(content, media_type="application/octet-stream", headers=headers)

    def _period(self, request: Request) -> int:
        return read_period(_query(request).entries(), self._session.problem)


def _query(request: Request) -> Value:
    def parsed(text: str) -> object:
        return int(text) if text.isascii() and text.isdigit() and len(text) < 9 else text

    return Value({name: parsed(text) for name, text in request.query_params.items()}, _SOURCE)


def _posted(handle: Callable[[Value], object]) -> Callable[[Request], Any]:
    async def endpoint(request: Request) -> Response:
        return JSONResponse(await run_in_threadpool(handle, await _body(request)) or {})

    return endpoint


async def _body(request: Request) -> Value:
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > BODY_BYTES:
                raise HTTPException(413, f"A request may have at most {BODY_BYTES:,} bytes.")
        return Value(json.loads(body or b"{}"), _SOURCE)
    except (ValueError, RecursionError, ClientDisconnect):
        raise InputError(f"{_SOURCE} is not valid JSON.") from None


def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    message = str(error).encode(errors="replace").decode()
    return JSONResponse({"error": message}, 409 if isinstance(error, Busy) else 400)
