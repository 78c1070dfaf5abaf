"""The level α as the unknown: the least that gives a power, or the one at which β/α is given."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from bounds.errors import InputError, OutOfReach
from bounds.inputs import read_positive, read_probability
from bounds.numerals import write_exactly
from bounds.progress import Progress, stage
from verify.planning.question import Question
from verify.planning.solving import solve_value
from verify.planning.unknowns import Level
from verify.power_methods import Power


def power_at_least_level(
    question: Question,
    option: str,
    value: object,
    power_at: Callable[[Fraction, Progress | None], Power],
    progress: Progress | None,
) -> Power:
    """The `option` is "target" or "balance". A simulated level is its interval's upper end."""
    given = (read_probability if option == "target" else read_positive)(option, value)
    unknown = Level(beta=1 - given) if option == "target" else Level(balance=given)
    if unknown.least(question) >= unknown.most(question):
        raise InputError(option, value, "asks for an α or a β too near 0 to be computed")
    question, own = unknown.at(question, unknown.guess(question)), question.own_answer
    found = solve_value(question, unknown, (own,), stage(progress, 0, 0.8)).found[own]
    if found.value is None:
        raise OutOfReach(option, value, f"has no level here: {found.reason}")
    result = power_at(found.interval[1] if found.interval else found.value, stage(progress, 0.8, 1))
    ends = found.interval and (float(found.interval[0]), float(found.interval[1]))
    inputs = result.inputs | {option: write_exactly(given)}
    return replace(result, alpha_grade=found.grade, alpha_range=ends, inputs=inputs)
