"""The routes, and the checks that every request passes first."""

import asyncio
import ipaddress
import socket
from collections.abc import Collection
from contextlib import suppress
from http import HTTPStatus
from importlib.resources import files
from urllib.parse import quote, urlsplit

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from bounds import InputError
from mixbounds.cli.errors import overridden
from mixbounds.cli.main import cli
from mixbounds.server.questions import MEDIA_TYPES, Answer, Question
from mixbounds.server.scheduling import Scheduler

_FILES = {
    "/": ("server/static/index.html", "text/html"),
    "/calculator.js": ("server/static/calculator.js", "text/javascript"),
    "/panel.js": ("server/static/panel.js", "text/javascript"),
    "/calculator.css": ("server/static/calculator.css", "text/css"),
    "/style.css": ("page/style.css", "text/css"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def host_name(header: str) -> str:
    """Without its port, in lower case; empty if there is none."""
    try:
        return "" if "@" in header else urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return ""


def is_ours(header: str, listening_on: str, allowed: Collection[str] = ()) -> bool:
    """Whether a Host header names this server. Any other name may be a foreign page's own."""
    name = host_name(header)
    if name in allowed or is_loopback(name):
        return True
    if is_loopback(listening_on):
        return False
    with suppress(ValueError):
        return bool(ipaddress.ip_address(name))
    machine = socket.gethostname().lower()
    return name in (listening_on.lower(), machine, f"{machine}.local")


def _respond(found: Answer, media_type: str = "application/json", **headers: str) -> Response:
    media_type = media_type if found.status is HTTPStatus.OK else "application/json"
    return Response(found.body, found.status, _HEADERS | headers, media_type)


def _refusal(request: Request, listening_on: str, allowed: Collection[str]) -> Answer | None:
    if not is_ours(request.headers.get("host", ""), listening_on, allowed):
        advice = "Behind a proxy, start it with --allow-host and the proxy's name."
        error = f"The Host header does not name this server. {advice}"
        return Answer.refusal(HTTPStatus.BAD_REQUEST, error)
    site, mode = (request.headers.get(f"sec-fetch-{word}") for word in ("site", "mode"))
    if site == "cross-site" and mode != "navigate":
        return Answer.refusal(HTTPStatus.FORBIDDEN, "Another site's page may not use this server.")
    return None


async def _until_disconnected(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def build(scheduler: Scheduler, listening_on: str, allowed: Collection[str] = ()) -> Starlette:
    contents = {
        path: _respond(Answer(files("mixbounds").joinpath(name).read_bytes()), media_type)
        for path, (name, media_type) in _FILES.items()
    }

    async def route(request: Request) -> Response:
        if refusal := _refusal(request, listening_on, allowed):
            return _respond(refusal)
        path = "/" + request.path_params["path"]
        if path in contents:
            return contents[path]
        # /api/COMMAND is public. The page's own requests are /FORM/COMMAND.
        form, _, command = path[1:].partition("/")
        if form not in MEDIA_TYPES:
            return _respond(Answer.refusal(HTTPStatus.NOT_FOUND, "There is no such page."))
        try:
            question = Question.read(command, request.query_params.multi_items(), form)
        except InputError as error:
            return _respond(Answer.bad_input(error))
        address = request.client.host if request.client else ""
        visitor = f"{address} {request.headers.get('x-visitor')}"  # a class may share one address
        work = asyncio.create_task(scheduler.ask(question, visitor))
        left = asyncio.create_task(_until_disconnected(request))
        try:
            await asyncio.wait([work, left], return_when=asyncio.FIRST_COMPLETED)
        except asyncio.CancelledError:  # the server is stopping
            return Response(status_code=HTTPStatus.SERVICE_UNAVAILABLE)
        finally:
            left.cancel()
            abandoned = work.cancel()
        if abandoned:
            return Response(status_code=HTTPStatus.NO_CONTENT)
        line = {"X-Command": quote(question.command_line, errors="replace")}
        if form == "api" and (warning := "; ".join(overridden(cli, question.arguments))):
            line["X-Warning"] = quote(warning, " ,;", errors="replace")
        return _respond(work.result(), MEDIA_TYPES[form], **line)

    return Starlette(routes=[Route("/{path:path}", route)], lifespan=scheduler.running)
