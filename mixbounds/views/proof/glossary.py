"""What the signs of probability in a claim stand for."""

import sympy as sp

from bounds.arithmetic.symbols import Q, Qinv
from bounds.proofs.language import functions, probability
from bounds.proofs.language.claims import Expr
from bounds.proofs.printing import plain

_MEANINGS = (
    (probability.Null, "the index $0$ means under the null"),
    (probability.Mixture, "the index $f$ means under the mixture"),
    (probability.X, "$X$ is one observation"),
    (probability.Ordered, "$X_(i)$ is the $i$-th smallest observation"),
    (probability.Spacing, "$S_k$ is the $k$-th largest observation less the $k$-th smallest"),
    (probability.Critical, "$q(u; S)$ is the critical value of $S$ at level $u$"),
    (probability.IsRank, "$K_n$ is the set of ranks, the powers of two up to $n/2$"),
    (probability.SomeRank, "$K_n$ is the set of ranks, the powers of two up to $n/2$"),
    (probability.SPACING_TEST, "$Ψ$ is 1 if the spacing test rejects, else 0"),
    (probability.VARIANCE_TEST, "$ψ$ is 1 if the variance test rejects, else 0"),
    (probability.ANY_TEST, "$T$ is any test: 1 if it rejects, else 0"),
    (probability.Count, "$Bin(n, p)$ is a binomial count"),
    (probability.Excess, "$1 + Y$ is the likelihood ratio of one observation"),
    (functions.Mean, "$Z$ has the even density"),
    (functions.Tail, "$Φ̄(x)$ is the density's mass beyond $x$"),
    (functions.TailInverse, "$Φ̄(x)$ is the density's mass beyond $x$"),
    (Q, "$Q(x)$ is the standard Gaussian's mass beyond $x$"),
    (Qinv, "$Q(x)$ is the standard Gaussian's mass beyond $x$"),
    (sp.Limit, "limits are as $n$ grows"),
)


def meanings(claim: Expr) -> list[str]:
    found = list(dict.fromkeys(meaning for sign, meaning in _MEANINGS if claim.has(sign)))
    return found + ["$φ$ is the standard Gaussian density"] * ("φ(" in plain(claim))
