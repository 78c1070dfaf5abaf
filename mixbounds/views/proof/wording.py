"""Phrases that the parts of a proof's view share."""

from collections.abc import Mapping, Sequence

from bounds.proofs.printing import listed, plain
from bounds.proofs.records import CheckedStep
from mixbounds.render.blocks import Text
from mixbounds.render.marks import formula


def aside(text: str) -> Text:
    """What is said about a step, beside its reason and its claim."""
    return Text(text, tight=True, indent=4, quiet=True)


def indented(text: str) -> Text:
    """A line of a step's argument, beside its claim."""
    return Text(text, tight=True, indent=4)


def ranges(step: CheckedStep) -> str:
    return ", ".join(map(formula, [*map(plain.span, step.given), *map(plain, step.assuming)]))


def named(noun: str, plural: str, items: Sequence[str]) -> list[str]:
    """One phrase such as "steps 1 and 2", or none."""
    return [f"{plural if len(items) > 1 else noun} {listed(items)}"] if items else []


def values(numbers: Mapping[str, str]) -> str:
    return ", ".join(
        f"the {value} density" if name == "density" else formula(f"{name} = {value}")
        for name, value in numbers.items()
    )


def title_of(result: str) -> str:
    """A result's full name, from its short one."""
    kind = {"A": "Lemma", "P": "Proposition", "C": "Corollary"}.get(result[0], "Theorem")
    return f"{kind} {result.lstrip('PC')}"
