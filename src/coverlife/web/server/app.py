"""The server: its address, its routes, and its start and end."""

import math
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn
from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse
from nicegui import binding, ui

from coverlife.errors import InputError
from coverlife.web.limits import MOST_UPLOAD_BYTES
from coverlife.web.server.guard import Guard, is_loopback
from coverlife.web.server.manual import manual_page
from coverlife.web.uploads import Uploads
from coverlife.web.views.page import open_page
from coverlife.web.workers.pool import Workers

_USUAL_PORT = 8642
_MOST_MESSAGE_BYTES = 1_000_000


def _listen(host: str, port: int | None) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        if port is None:
            with suppress(OSError):
                return socket.create_server((host, _USUAL_PORT), family=family)
        return socket.create_server((host, port or 0), family=family)
    except (OSError, ValueError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).split(" (while")[0]
        raise InputError(
            f"cannot listen on {host}{f', port {port}' * bool(port)} ({cause}). "
            "Choose another --port or --host"
        ) from None


def _static(name: str) -> str:
    return files("coverlife.web").joinpath("static", name).read_text("utf-8")


def _application(ready: Callable[[], None]) -> FastAPI:
    workers, folder = Workers(), TemporaryDirectory(prefix="coverlife-", ignore_cleanup_errors=True)
    uploads = Uploads(Path(folder.name))

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with folder:
            workers.grow()
            workers.grow()  # so that an edit need not wait for the job that it stops
            ready()
            try:
                yield
            finally:
                workers.close()

    app = FastAPI(lifespan=lifespan, openapi_url=None)

    @app.post("/upload")
    async def upload(request: Request, name: str) -> JSONResponse:
        try:
            return JSONResponse({"token": await uploads.receive(name, request.stream())})
        except InputError as error:
            return JSONResponse({"error": str(error)}, 413)

    app.get("/manual/{name:path}")(manual_page)

    @ui.page("/")
    async def page() -> None:
        await open_page(workers, uploads)

    script = f"const MOST_UPLOAD_BYTES = {MOST_UPLOAD_BYTES};\n{_static('workbench.js')}"
    ui.add_head_html(
        f"<style>{_static('workbench.css')}</style><script>{script}</script>", shared=True
    )
    binding.MAX_PROPAGATION_TIME = math.inf  # nothing is bound, yet a busy machine gets warnings
    ui.run_with(
        app,
        title="coverlife",
        favicon=_static("icon.svg"),
        language="en-GB",
        tailwind=False,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        reconnect_timeout=10,
        show_welcome_message=False,
    )
    return app


def serve(host: str, port: int | None, *, browser: bool, tell: Callable[[str], None]) -> None:
    """Until it is interrupted."""
    listener = _listen(host, port)
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}"

    def ready() -> None:
        if not is_loopback(host):
            tell(f"warning: anyone who can reach {host} can use the workbench. It has no login")
        tell(f"The workbench is at {address} (Ctrl+C stops it)")
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    settings = uvicorn.Config(
        Guard(_application(ready), host),
        log_level="warning",
        proxy_headers=False,
        ws_max_size=_MOST_MESSAGE_BYTES,
        timeout_graceful_shutdown=2,
    )
    with listener, suppress(KeyboardInterrupt):
        uvicorn.Server(settings).run([listener])
