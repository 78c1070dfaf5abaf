"""What is said about each kind of result, in a module named after its class.

A view reads only public fields. `duties` lists the functions that it may have.
"""

from mixbounds.dispatch import module_for
from mixbounds.render.blocks import Document
from mixbounds.views.duties import View


def describe(result: object, **options: bool) -> Document:
    view: View = module_for(result, "views")
    return view.document(result, **options)
