"""What is said about each kind of result, in a module named after its class.

A view has `document(result)`, which returns blocks, and `data(result)` if its JSON is not simply
the result's fields.
"""

from mixbounds.dispatch import module_for
from mixbounds.render.blocks import Document


def describe(result: object) -> Document:
    return module_for(result, "views").document(result)
