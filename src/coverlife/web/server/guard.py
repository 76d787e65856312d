"""Who may talk to the workbench: a browser that came by its own address, and no other site."""

import ipaddress
import re
import socket

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+))(?::[0-9]{1,5})?")
# NiceGUI needs inline and evaluated scripts. Nothing may come from, or go to, another host.
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; connect-src 'self' ws://{}; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"


class Guard:
    """A foreign name in Host is how another site would reach a local server (DNS rebinding)."""

    def __init__(self, app: ASGIApp, host: str) -> None:
        self._app, self._open = app, not is_loopback(host)
        self._names = {host.lower(), socket.gethostname().lower()} if self._open else set()

    def _is_ours(self, authority: str) -> bool:
        if not (match := _AUTHORITY.fullmatch(authority)):
            return False
        name = match[1] or match[2]
        return is_loopback(name) or name in self._names or (self._open and bool(_address(name)))

    def _refusal(self, headers: Headers) -> str:
        hosts = [host.lower() for host in headers.getlist("host")]
        if len(hosts) != 1 or not self._is_ours(hosts[0]):
            return "Unknown host. Open the address that coverlife serve printed."
        foreign = any(
            origin.lower() != f"http://{hosts[0]}" for origin in headers.getlist("origin")
        )
        embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if foreign or (embedded and headers.get("sec-fetch-dest") != "document"):
            return "Requests from another site are refused."
        return ""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        if refusal := self._refusal(headers):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(refusal, 403)(scope, receive, send)

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = list(message.get("headers", ()))
                MutableHeaders(scope=message)["content-security-policy"] = _POLICY.format(
                    headers["host"]
                )
            await send(message)

        return await self._app(scope, receive, send_with_policy)
