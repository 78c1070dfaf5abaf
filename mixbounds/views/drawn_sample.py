"""One drawn sample under the spacing test."""

from collections.abc import Sequence

from mixbounds.render.blocks import Document, Table, Text
from mixbounds.views.phrases import scenario
from verify.one_sample import DrawnSample, DrawnSpacing


def headline(result: DrawnSample) -> str:
    verb = "rejects" if result.reject else "does not reject"
    return f"The spacing test {verb} this sample (simulated, seed {result.seed})."


def document(result: DrawnSample) -> Document:
    table = [
        (f"{row.k:,}", f"{row.spacing:#.4g}", f"{row.critical_value:#.4g}", "rejects" * row.rejects)
        for row in result.rows
    ]
    return [
        Text(headline(result)),
        Text(f"At {scenario(result.inputs)}.", tight=True),
        Table(("rank k", "spacing", "critical value", ""), table, "rrr"),
        Text(
            f"Values from the second component: {result.shifted:,}. A spacing runs from the k-th "
            "smallest value to the k-th largest, so moving the whole sample does not change it. A "
            "mixture is wider than one density, and the test rejects if any spacing exceeds its "
            "critical value (exact)."
        ),
    ]


def rows(result: DrawnSample) -> Sequence[DrawnSpacing]:
    return result.rows
