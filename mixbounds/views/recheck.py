"""A saved answer's certified claims, each with its verdict."""

import re
from itertools import groupby

from bounds.grades import Verdict
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.views.phrases import scenario
from verify.recheck.claims import Recheck


def _headline(result: Recheck) -> str:
    verdicts = [claim.verdict for claim in result.claims]
    if not verdicts:
        return "Nothing was checked: the file has no certified claim."
    if result.verdict:
        return f"Every certified claim holds ({len(verdicts):,} checked)."
    counts = ", ".join(f"{verdicts.count(it):,} {it}" for it in Verdict if it in verdicts)
    return f"Not every certified claim is confirmed ({counts})."


def document(result: Recheck) -> Document:
    blocks: list[Block] = [Text(_headline(result))]
    for inputs, claims in groupby(result.claims, key=lambda claim: claim.inputs):
        rows: list[tuple[str, str] | str] = []
        for claim in claims:
            rows.append((claim.verdict, claim.statement))
            rows += [f"At {claim.where or 'the top'}: {claim.reason}."] if claim.reason else []
        blocks += [Text(f"At {scenario(inputs)}.")] if inputs else []
        blocks.append(Table((), rows, tight=bool(inputs)))
    # The rows of a table leave out the same parts.
    left = (
        re.sub(r"^rows\[\d+\]", "rows[]", f"{it} {why}") for it, why in result.not_checked.items()
    )
    if result.not_checked:
        blocks.append(Text(f"Not checked: {'; '.join(dict.fromkeys(left))}."))
    return blocks
