"""The line on a wrong σ, which `size` and `test` share."""

from decimal import Decimal

from bounds.grades import Grade
from bounds.numerals import write_count
from mixbounds.render.blocks import Document, Text
from verify.planning.sigma_tolerance import PILOT_CONFIDENCE, SigmaTolerance


def sentence(result: SigmaTolerance) -> str:
    percent = f"{(100 * Decimal(repr(result.excess))).normalize():f}%"
    about = "about " if result.grade is Grade.SIMULATED else ""
    line = f"A true σ {about}{percent} above the one assumed doubles the level ({result.grade})"
    if result.pilot is None:
        return f"{line}."
    return (
        f"{line}; to be {PILOT_CONFIDENCE:.0%} sure of a smaller error takes a pilot of about "
        f"{write_count(result.pilot)} observations."
    )


def document(result: SigmaTolerance) -> Document:
    return [Text(sentence(result))]
