"""Reads an answer that was saved with --json, to check it again."""

import json
import os
import sys
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from bounds.errors import InputError, quoted
from bounds.parameters import documented
from bounds.progress import Progress
from mixbounds.render.data import FORMAT_VERSION, to_json
from verify.recheck.claims import Recheck, recheck_answer

MAX_BYTES = 32 * 10**6


@documented(
    file="path, dict or result: What `--json` printed for `check`, `size`, `detect`, `power`, "
    '`compare`, `calibrate` or `eval member`, in this release or an earlier one: a file ("-" is '
    "standard input), or its contents as a dict. A result is checked as if it had been saved."
)
def recheck(file: object, *, progress: Progress | None = None) -> Recheck:
    """Decide again, from its inputs, every certified claim in a saved answer.

    Returns
    -------
    Recheck
        Its `verdict` is "holds" only if there is a certified claim, and each of the `claims`
        holds. What is not certified is listed in `not_checked`.

    Raises
    ------
    bounds.InputError
        If the file is damaged, too large, or not an answer of mixbounds.

    Examples
    --------
    >>> import verify
    >>> result = recheck(verify.size(eps=0.25, tau=2, only="impossible"))
    >>> result.verdict, result.claims[0].statement
    ('holds', 'No test has the power below n = 33.')
    """
    path = file if isinstance(file, str | os.PathLike) else None
    if path is not None:
        answer = _parse(path, _read(path))
    else:
        answer = file if isinstance(file, Mapping) else json.loads(to_json(file))
    version = answer.get("format_version", 1) if isinstance(answer, Mapping) else 1
    if version not in range(1, FORMAT_VERSION + 1):
        problem = f"has format_version {quoted(version)}; this release reads 1 to {FORMAT_VERSION}"
        raise InputError("FILE", path, problem)
    try:
        return recheck_answer(answer if isinstance(answer, Mapping) else {}, progress)
    except InputError as error:
        raise InputError("FILE", path, f"is not a whole answer of mixbounds: {error}") from None


def _read(path: Any) -> bytes:
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as stream:
            content = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        problem = getattr(error, "strerror", None) or error
        raise InputError("FILE", path, f"cannot be read: {problem}") from None
    if len(content) > MAX_BYTES:
        raise InputError(
            "FILE", path, f"is larger than any answer, at over {MAX_BYTES // 10**6} MB"
        )
    return content


def _parse(path: object, content: bytes) -> Any:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):  # a reader might see one value, and the check another
            raise ValueError("an object has the same key twice")
        return fields

    try:
        return json.loads(content, parse_float=Decimal, object_pairs_hook=once_each)
    except (ValueError, ArithmeticError, RecursionError) as error:
        problem = f"is not JSON as --json writes it: {quoted(error, 80)}"
        raise InputError("FILE", path, problem) from None
