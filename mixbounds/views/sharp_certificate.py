"""A certificate of the whole test, as the data that it is."""

from bounds.certificates.whole_test.certificate import SharpCertificate
from mixbounds.render.blocks import Document, Hint, Table, Text


def document(result: SharpCertificate) -> Document:
    pairs = zip(result.lower_thresholds, result.upper_thresholds, strict=True)
    rows = [(f"{2**j:,}", lower, upper) for j, (lower, upper) in enumerate(pairs)]
    return [
        Text(f"A certificate of the whole spacing test at n = {result.n:,}."),
        Text(
            f"It claims that α_n ≥ {result.level}, and that at that level each rank's critical "
            "value lies between these thresholds.",
            tight=True,
        ),
        Table(("rank k", "lower", "upper"), rows, "rrr"),
        Hint("bounds.check_sharp_certificate checks those claims, and then the power."),
    ]
