"""The level α as the unknown: the least that gives a power, or the one at which β/α is given."""

from fractions import Fraction

from bounds.errors import InputError, OutOfReach
from bounds.inputs import read_positive, read_probability
from bounds.numerals import write_exactly
from bounds.progress import Progress
from verify.planning.question import Question
from verify.planning.solving import solve_value
from verify.planning.unknowns import Level
from verify.planning.work import Least


def least_level(
    question: Question, option: str, value: object, progress: Progress | None
) -> tuple[Fraction, Least, dict[str, str]]:
    """The α to use, the answer that it comes from, and the echo of "target" or "balance"."""
    given = (read_probability if option == "target" else read_positive)(option, value)
    unknown = Level(beta=1 - given) if option == "target" else Level(balance=given)
    if unknown.least(question) >= unknown.most(question):
        raise InputError(option, value, "asks for an α or a β too near 0 to be computed")
    question = unknown.at(question, unknown.guess(question))
    found = solve_value(question, unknown, (question.own_answer,), progress).found[
        question.own_answer
    ]
    if found.value is None:
        raise OutOfReach(option, value, f"has no level here: {found.reason}")
    return (
        found.interval[1] if found.interval else found.value,
        found,
        {option: write_exactly(given)},
    )
