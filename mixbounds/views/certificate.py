"""A certificate of power, checked on its own."""

from bounds.certificates.one_rank import Certificate
from mixbounds.render.blocks import Document, Table
from mixbounds.views.phrases import paragraphs


def document(result: Certificate) -> Document:
    verdict = result.verdict if result.verdict != "undecided" else "is undecided"
    rows = [
        ("under the null", *result.null_enclosure),
        ("under the mixture", *result.power_enclosure),
    ]
    setting = f"At n = {result.n:,}, k = {result.k:,}, q = {result.q}, α/K = {result.level}."
    opening = paragraphs([f"The certificate {verdict} ({result.grade}).", setting])
    return [*opening, Table(("P(spacing > q)", "at least", "at most"), rows)]
