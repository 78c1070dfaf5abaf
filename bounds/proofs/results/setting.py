"""What several proofs open with: paragraphs on the model and the tests, and hypotheses."""

from bounds.densities import GAUSSIAN, LAPLACE, Density
from bounds.proofs.language.argument import Hypothesis
from bounds.proofs.language.claims import le, lt
from bounds.proofs.results.letters import M, alpha, beta, eps, tau

ALPHA = Hypothesis("alpha", lt(alpha, 1), "The level is a probability.")
BETA = Hypothesis("beta", lt(beta, 1), "The chance of a miss that is allowed is a probability.")
WEIGHT = Hypothesis("eps", lt(eps, 1), "The weight of the second component is a probability.")
SHIFT = Hypothesis("tau", le(tau, M), "The mixture is in the class: its shift is bounded.")
RATES = Hypothesis(
    "rates",
    lt(alpha + beta, 1),
    "The power asked for exceeds the level. Otherwise tossing a coin would be test enough.",
)

_DENSITIES: dict[Density | None, str] = {
    None: "a known even density $φ$, whose mass beyond $x$ is $Φ̄(x)$",
    GAUSSIAN: "the standard Gaussian density $φ$, whose mass beyond $x$ is $Q(x)$",
    LAPLACE: "the Laplace density $φ(x) = exp(-|x|)/2$, whose mass beyond $x$ is $Φ̄(x)$",
}
SPACING_TEST = (
    "Sort the sample, so that $X_(i)$ is its $i$-th smallest value. The spacing of rank $k$ is "
    "$S_k = X_(n-k+1) - X_(k)$, and a mixture tends to widen it. The spacing test tries the ranks "
    "in $K_n$, the powers of two up to $n/2$, of which there are $K$. It rejects, $Ψ = 1$, if "
    "some spacing is too large at the level $α_n$, and otherwise $Ψ = 0$. Here $α_n$ is the "
    "largest level for one rank at which the whole test has level $α$."
)
WINDOW = (
    "Theorem 6.1 is the tool. At a rank $k$, take a window of width $t$, so wide that a null "
    "spacing rarely spans it, and start it $c$ below the mixture's centre. The test has the power "
    "if the mixture's masses $m_1$ above the window and $m_2$ below it both exceed $ρ(k,n)$, "
    "which is a little more than $k/n$. These are the first and the second condition."
)
SEPARATION = (
    "Mixing adds $d = ε(1 - ε)τ²$ to the variance, so this separation measures how far $f$ is "
    "from the null."
)
EXACT_RATES = (
    "The paper asks only that $ε$ and $τ$ be asymptotic to these rates. That wider claim is not "
    "checked here."
)


def model(density: Density | None = None) -> str:
    return (
        "We observe $n$ independent values, of which $X$ is any one. Under the null they have "
        f"{_DENSITIES[density]}. "
        "Under the mixture they have the density $f(x) = (1 - ε)φ(x - μ_1) + εφ(x - μ_1 - τ)$: a "
        "share $ε$ of them is shifted by $τ > 0$ from the others, whose centre is $μ_1$. "
        "Probabilities are written $P_0$ and $P_f$. A test has level $α$ if it rejects the null "
        "with probability at most $α$. It has the power if it misses the mixture with probability "
        "at most $β$."
    )
