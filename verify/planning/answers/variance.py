"""What the variance test, the spacing test's rival in section 3, really needs."""

from dataclasses import replace

from verify.planning.answers import exact
from verify.planning.question import Question
from verify.planning.unknowns import Unknown
from verify.planning.work import Least, Work
from verify.procedures.variance import Variance

COST, SIZE = 1, exact.ExactSize


def by_rival(question: Question) -> Question:
    return replace(question, test=replace(question.test, kind=Variance, options=()))


def least_size(work: Work) -> exact.ExactSize:
    return exact.least_size(replace(work, question=by_rival(work.question)))


def least_value(work: Work, unknown: Unknown) -> Least:
    return exact.least_value(replace(work, question=by_rival(work.question)), unknown)
