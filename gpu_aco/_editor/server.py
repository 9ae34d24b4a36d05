"""Serving the editor on this machine alone."""

import secrets
import signal
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import uvicorn

from gpu_aco._editor.app import create_app
from gpu_aco._editor.guard import Guard
from gpu_aco._editor.session import Session
from gpu_aco._errors import InputError

_LOOPBACK = "127.0.0.1"


def serve(
    session: Session, port: int, drawing: Path | None, on_listening: Callable[[str], object]
) -> None:
    """Until Ctrl-C or SIGTERM. `on_listening` gets the address, with its token."""
    with closing(session), closing(_listen(port)) as listener:
        port = listener.getsockname()[1]
        token = secrets.token_urlsafe(24)
        config = uvicorn.Config(
            Guard(create_app(session, drawing), token, port),
            lifespan="off",
            ws="none",
            log_level="error",
            access_log=False,  # which would hold the token
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        # uvicorn raises its signal again when it is done, and the search has yet to be ended.
        usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                on_listening(f"http://{_LOOPBACK}:{port}/?token={token}")
                uvicorn.Server(config).run([listener])
        finally:
            signal.signal(signal.SIGTERM, usual)


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(f"--port {port}: {cause}. Choose another, or 0 for any.") from None
    # Connections inherit this. Without it, a small answer waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
