"""What the paper guarantees: Theorem 6.1."""

from bounds.theorems.findings import Size
from bounds.theorems.theorem_6_1 import GuaranteeScore, guaranteed_size
from verify.planning.findings import Least
from verify.planning.unknowns import Unknown
from verify.planning.work import Work


def least_size(work: Work) -> Size:
    return guaranteed_size(work.question.mixture, work.question.rates, 40 * work.least_n)


def least_value(work: Work, unknown: Unknown) -> Least:
    score = GuaranteeScore(work.question.rates)
    return work.conclude(unknown, work.bracket(unknown, lambda at: score(at.mixture, n=at.n)))
