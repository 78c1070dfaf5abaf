"""`mixbounds recheck` against the second checker, on seeded scenarios. A disagreement is a fault.

Both must confirm each answer as it was saved, and both must refuse it once it says a little more.
Name some of "theorem", "rank", "floor" and "whole" to run only those, or "times".
"""

import json
import random
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from timing import print_table

import mixbounds
import verify
from mixbounds import second_checker

Answer = dict[str, Any]
DENSITIES = ("gaussian", "laplace", "logistic", "cauchy", "t:4.5", "gennorm:0.7", "gennorm:4")


def scenario(rng: random.Random, faintest: float) -> dict[str, Any]:
    """With ε τ², in units of σ, from about 10^`faintest` up."""
    eps, sigma = 10 ** rng.uniform(faintest / 2, -0.3), rng.choice(["1", "0.02", "7/3"])
    tau = 10 ** rng.uniform(faintest / 4 + 0.5, 0.9) * float(Fraction(sigma))
    return {
        "eps": f"{rng.choice([eps, eps, 1 - eps]):.8g}",
        "tau": f"{tau:.3g}",
        "sigma": sigma,
        "density": rng.choice(DENSITIES),
        "alpha": rng.choice(["0.05", "0.2", "0.001", "1e-8"]),
        "power": rng.choice(["0.5", "0.8", "0.99"]),
    }


def saved(result: object) -> Answer:
    return json.loads(mixbounds.show(result).json(), parse_float=str)


def theorem(rng: random.Random) -> tuple[Answer, Answer]:
    """The first n at which Theorem 6.1 applies, and the same verdict at the n before."""
    given = scenario(rng, -10) | {"only": "paper"}
    given["density"] = given["density"].replace("0.7", "1.5")  # whose ranges are all certified
    answer = saved(verify.size(**given))
    return answer, answer | {"paper": answer["paper"] | {"n": answer["paper"]["n"] - 1}}


def rank(rng: random.Random) -> tuple[Answer, Answer]:
    """A certificate of one rank, and one that claims the upper end of its power's enclosure."""
    answer = saved(verify.size(**scenario(rng, -6), only="proved"))
    certificate = answer["proved"]["certificate"]
    more = certificate | {"power_enclosure": [certificate["power_enclosure"][1], "1"]}
    return answer, answer | {"proved": answer["proved"] | {"certificate": more}}


def floor(rng: random.Random) -> tuple[Answer, Answer]:
    """The floor, and one that is 5% higher."""
    given = scenario(rng, -8) | rng.choice([{}, {}, {"known_mean": True}])
    if given["density"] == "gaussian" and "known_mean" not in given:
        given |= {"sigma": "unknown", "tau": f"{rng.uniform(0.5, 4):.3g}"}
    answer = saved(verify.size(**given, only="impossible"))
    higher = answer["impossible_below"] * 21 // 20 + 1
    return answer, answer | {"impossible_below": higher}


def whole(rng: random.Random) -> tuple[Answer, Answer]:
    """A certificate of the whole test, and the claim that it proves more than the real power."""
    given: dict[str, Any] = scenario(rng, -1) | {"known_mean": rng.random() < 0.3}
    given |= {"eps": f"{rng.uniform(0.2, 0.7):.2g}", "alpha": rng.choice(["0.05", "0.2", "0.001"])}
    n = rng.choice([2 ** rng.randint(4, 7) + rng.randint(-1, 1), rng.randint(12, 200)])
    del given["tau"]
    answer = saved(verify.detect(**given, n=n, sharp=True, only="proved"))
    del given["power"]
    real = verify.power(**given, n=n, tau=answer["proved"]["tau"]).span[1]
    return answer, answer | {"inputs": answer["inputs"] | {"beta": f"{1 - real - 1e-6:.7f}"}}


def by_second(answer: Answer) -> bool:
    verdicts = {verdict for _, verdict, _ in second_checker.verdicts(answer, [], {})}
    return verdicts - {"not covered"} == {"holds"}


def by_second_at_once(answer: Answer) -> bool:
    """The power of a whole test's certificate, without the finer tries that a near miss gets."""
    part, certificate = answer["proved"], answer["proved"]["certificate"]
    s = second_checker.Scenario(answer["inputs"] | {"tau": part["tau"]})
    upper = [second_checker.number(q) / s.sigma for q in certificate["upper_thresholds"]]
    recursion = second_checker.Recursion(s, s.mixture, False, certificate["resolution"])
    return recursion.enclosure(upper) >= 1 - s.beta


def by_first(answer: Answer) -> bool:
    return bool(mixbounds.recheck(answer).verdict)


def timed(check: Callable[[Answer], bool], answer: Answer) -> tuple[bool, float]:
    start = time.process_time()
    return check(answer), time.process_time() - start


def compare(make: Callable[[random.Random], tuple[Answer, Answer]], count: int) -> list[str]:
    faults, times = 0, []
    confirms = by_second_at_once if make is whole else by_second
    for seed in range(count):
        true, false = make(random.Random(seed))
        (first, quick), (second, slow) = timed(by_first, true), timed(by_second, true)
        found = first, second, by_first(false), confirms(false)
        faults += found != (True, True, False, False)
        times.append((quick, slow))
        print(make.__name__, seed, *found, f"{slow:.1f}", true["inputs"], file=sys.stderr)
    means = (f"{sum(column) / count:.2f}" for column in zip(*times, strict=True))
    return [make.__name__, str(count), str(faults), *means]


def times() -> None:
    rows = []
    for eps, tau in (("0.25", "2"), ("0.25", "0.275")):
        answer = saved(verify.size(eps=eps, tau=tau, sharp=True))
        (first, quick), (second, slow) = timed(by_first, answer), timed(by_second, answer)
        rows.append(
            [f"{answer['proved']['n']:,}", str(first and second), f"{quick:.1f} {slow:.0f}"]
        )
    print_table(["n of size --sharp", "confirmed", "CPU seconds of each"], rows)


if __name__ == "__main__":
    counts = {theorem: 80, rank: 80, floor: 40, whole: 12}
    chosen = sys.argv[1:] or [make.__name__ for make in counts]
    table = [compare(make, count) for make, count in counts.items() if make.__name__ in chosen]
    print_table(["claim", "scenarios", "faults", "CPU seconds, first", "second"], table)
    if "times" in chosen:
        times()
    sys.exit(any(row[2] != "0" for row in table))
