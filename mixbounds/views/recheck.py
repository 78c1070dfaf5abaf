"""A saved answer's certified claims, each with its verdict."""

import re
from collections import Counter
from itertools import groupby

from bounds.grades import Verdict
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.views.phrases import scenario
from verify.recheck.claims import Recheck

_VERBS = {
    Verdict.HOLDS: ("holds", "hold"),
    Verdict.FAILS: ("fails", "fail"),
    Verdict.UNDECIDED: ("is undecided", "are undecided"),
}


def _headline(result: Recheck) -> str:
    if not result.claims:
        return "Nothing was checked: the file has no certified claim."
    if result.verdict:
        return f"Every certified claim holds ({len(result.claims):,} checked)."
    counts = Counter(claim.verdict for claim in result.claims)
    each = (f"{counts[it]:,} {verbs[counts[it] > 1]}" for it, verbs in _VERBS.items() if counts[it])
    return f"Not every certified claim is confirmed ({', '.join(each)})."


def document(result: Recheck) -> Document:
    blocks: list[Block] = [Text(_headline(result))]
    for inputs, claims in groupby(result.claims, key=lambda claim: claim.inputs):
        rows: list[tuple[str, str] | str] = []
        for claim in claims:
            rows.append((claim.verdict, claim.statement))
            if claim.reason:
                opening = "At" if claim.verdict is Verdict.FAILS else "Not confirmed, at"
                rows.append(f"{opening} {claim.where or 'the top'}: {claim.reason}.")
        blocks += [Text(f"At {scenario(inputs)}.")] if inputs else []
        blocks.append(Table((), rows, tight=bool(inputs)))
    # The rows of a table leave out the same parts.
    left = (
        re.sub(r"^rows\[\d+\]", "rows[]", f"{it} {why}") for it, why in result.not_checked.items()
    )
    if result.not_checked:
        blocks.append(Text(f"Not checked: {'; '.join(dict.fromkeys(left))}."))
    return blocks
