"""Finds the module that presents a result: a `ClassSize` has `views.class_size`, and so on.

Going by name means that only the module in use is imported.
"""

import re
from importlib import import_module, util
from types import ModuleType

from bounds import InputError


def module_for(result: object, package: str) -> ModuleType:
    """`package` is "views" or "plots"."""
    kind = type(result)
    name = re.sub(r"(?<!^)(?=[A-Z])", "_", kind.__name__).lower()
    ours = kind.__module__.partition(".")[0] in ("bounds", "verify", "mixbounds")
    if not ours or not util.find_spec(f"mixbounds.{package}.{name}"):
        what = "a figure" if package == "plots" else "a display"
        raise InputError("result", kind.__name__, f"is not a result that has {what}")
    return import_module(f"mixbounds.{package}.{name}")
