"""Writing files whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bounds import InputError


@contextmanager
def _refusing(option: str, path: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(option, path, f"cannot be written: {error.strerror or error}") from None


def check_writable(option: str, path: str | Path, *, folder: bool = False) -> Path:
    """Refuse a path now, rather than after a long computation. A `folder` is created."""
    if not str(path).strip() or "\0" in str(path):
        raise InputError(option, path, f"must name a {'folder' if folder else 'file'}")
    target = Path(os.path.expanduser(path))
    with _refusing(option, path):
        if folder:
            target.mkdir(parents=True, exist_ok=True)
        elif target.exists() and not target.is_file():
            raise InputError(option, path, "is not a regular file")
        elif target.exists() and not os.access(target, os.W_OK):
            raise InputError(option, path, "is read-only")
        tempfile.TemporaryFile(dir=target if folder else target.resolve().parent).close()
    return target


def write_file(option: str, path: str | Path, content: str | bytes) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or none."""
    target = check_writable(option, path).resolve()
    draft = target.with_name(f".mixbounds-{os.getpid()}.part")
    with _refusing(option, path):
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
