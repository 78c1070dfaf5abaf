"""The idea of each proof in a picture.

The curves are the real ones, at values chosen so that the effect can be seen. The null is blue,
the mixture red, and what the proof gains green.
"""

from functools import cache

from mixbounds.render.blocks import Figure
from mixbounds.render.marks import prose
from mixbounds.views.proof.pictures import dense, general, sparse

_PICTURES = {
    "6.1": general.theorem_6_1,
    "3.1": dense.theorem_3_1,
    "3.2": dense.theorem_3_2,
    "P3.1": dense.proposition_3_1,
    "C3.1": dense.corollary_3_1,
    "4.1": sparse.theorem_4_1,
    "4.2": sparse.theorem_4_2,
    "A.1": general.lemma_a_1,
    "A.2": general.lemma_a_2,
}


@cache
def picture(result: str) -> Figure:
    """For a result's short name, such as "6.1"."""
    shapes, caption = _PICTURES[result]()
    return Figure("idea", shapes, prose(caption))
