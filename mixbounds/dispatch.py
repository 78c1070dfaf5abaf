"""Finds the module that presents a result: a `ClassSize` has `views.class_size`, and so on.

Going by name means that only the module in use is imported.
"""

import re
from importlib import import_module, util
from types import ModuleType

from bounds import InputError


def module_for(result: object, package: str) -> ModuleType:
    """`package` is "views" or "plots". A class with no module there takes that of its base."""
    for kind in type(result).__mro__:
        name = re.sub(r"(?<!^)(?=[A-Z])", "_", kind.__name__).lower()
        ours = kind.__module__.partition(".")[0] in ("bounds", "verify", "mixbounds")
        if ours and util.find_spec(f"mixbounds.{package}.{name}"):
            return import_module(f"mixbounds.{package}.{name}")
    what = "a figure" if package == "plots" else "a display"
    raise InputError("result", type(result).__name__, f"is not a result that has {what}")
