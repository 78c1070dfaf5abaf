"""Opening the port, and running the server until Ctrl-C."""

import re
import socket
import threading
import webbrowser
from collections.abc import Iterable
from errno import EACCES, EADDRINUSE

from bounds import InputError
from bounds.inputs import read_integer
from bounds.numerals import Numeral
from bounds.parameters import documented
from mixbounds.cli.console import tell


@documented(
    port="int: The port; 0 takes any free one.",
    host='str: The address to listen on. "0.0.0.0" opens the calculator to your network.',
    no_browser="bool: Whether to leave the page unopened.",
    allow_host='str or list: The names under which a proxy offers the page, as "hub.example.org".',
)
def serve(
    *,
    port: Numeral = 8316,
    host: str = "127.0.0.1",
    no_browser: bool = False,
    allow_host: str | Iterable[str] = (),
) -> None:
    """Serve the calculator's page until interrupted.

    In a script, call it under `if __name__ == "__main__":`, since it starts worker processes.

    Returns
    -------
    None

    Examples
    --------
    >>> serve(allow_host="*")
    Traceback (most recent call last):
    bounds.errors.InputError: allow_host = *: must be a name alone, such as hub.example.org
    """
    import uvicorn

    from mixbounds.server import app, scheduling

    names = [allow_host] if isinstance(allow_host, str) else list(allow_host or ())
    for name in names:
        if not re.fullmatch(r"[\w.:\[\]-]+", str(name), re.ASCII) or not app.host_name(name):
            raise InputError("allow_host", name, "must be a name alone, such as hub.example.org")
    allowed = {app.host_name(name) for name in names}
    with _listen(host, read_integer("port", port, 0, 65535)) as listener:
        everywhere = listener.getsockname()[0] in ("0.0.0.0", "::")
        name = "127.0.0.1" if host == "0.0.0.0" else "::1" if everywhere else host
        number = listener.getsockname()[1]
        address = f"http://{f'[{name}]' if ':' in name else name}:{number}/"
        tell(f"The calculator is at {address} until you press Ctrl-C.")
        if not app.is_loopback(host):
            others = f"http://{socket.gethostname()}:{number}/" if everywhere else address
            tell(f"Anyone who can reach this machine can use it too: {others}")
        if not no_browser:  # the request waits at the open port until the server runs
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        config = uvicorn.Config(
            app.build(scheduling.Scheduler(scheduling.QUICK, scheduling.SLOW), host, allowed),
            log_level="critical",
            proxy_headers=False,
            ws="none",
            lifespan="on",
            timeout_graceful_shutdown=1,
            limit_concurrency=1000,
        )
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    if not host.strip():  # which would mean every address
        raise InputError("host", host, "must be an address of this machine")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, ValueError, TypeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        if getattr(error, "errno", None) in (EADDRINUSE, EACCES):
            raise InputError(
                "port", port, f"cannot be opened: {reason}; 0 takes a free one"
            ) from None
        raise InputError("host", host, f"cannot be listened on: {reason}") from None
    # Or a reply's body waits for the acknowledgement of its headers, some 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
