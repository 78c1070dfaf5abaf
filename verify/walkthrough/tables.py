"""The table of where a result's sharpness goes. It needs the scenario, but not the proof."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_shift
from bounds.inputs.mixture_class import MixtureClass
from bounds.numerals import write_exactly

WITH_A_TABLE = ("6.1", "3.1", "3.2", "P3.1")


@dataclass(frozen=True)
class Sharpening:
    """The first `n` that suffices once a bound, and all before it, is `replaced` `by` the exact
    quantity. For Theorem 3.1 it is the first that is not ruled out.

    Where the error in the power cannot separate neighbouring sizes, the true first one lies in
    `n_range`, and `n` is its safe end. Out of reach, `n` is None and there is a `reason`.
    """

    replaced: str
    by: str
    grade: Grade
    n: int | None = None
    n_range: tuple[int, int] | None = None
    reason: str | None = None


def sharpness_fields(result: str, inputs: dict[str, Any]) -> dict[str, Any]:
    """What a `Walkthrough` adds, from a result's short name and the inputs of `prove`."""
    if result not in WITH_A_TABLE:
        return {}
    given = {name: value for name, value in inputs.items() if value is not None}
    shape = given.get("density", "gaussian"), given.get("sigma", 1)
    mixture = Mixture.read(given.get("eps"), given.get("tau"), *shape)
    rates = Rates.read(given.get("alpha", DEFAULT_ALPHA), given.get("beta"), given.get("power"))
    if result == "6.1":
        return {"sharpness": _table(result, mixture, rates)}
    rho = mixture.eps * (1 - mixture.eps) * mixture.shift**2
    M = read_shift("M", given.get("M", mixture.tau), mixture.sigma) / mixture.sigma
    mixtures = MixtureClass(rho, M, mixture.density)
    if mixtures.is_empty:
        return {}
    return {
        "sharpness": _table(result, mixtures, rates),
        "sharpness_class": {"rho": write_exactly(rho), "M": write_exactly(M)},
    }


@lru_cache(maxsize=64)  # a table serves every n of a scenario
def _table(result: str, alternative: Any, rates: Rates) -> tuple[Sharpening, ...]:
    from verify.walkthrough import class_sharpness, sharpness  # only they need scipy

    table = sharpness.table if result == "6.1" else class_sharpness.TABLES[result]
    rows = []
    for replaced, by, find in table(alternative, rates):
        try:
            size = find()
            row = size.grade, size.n, getattr(size, "n_range", None), size.reason
        except InputError as error:  # such as a level that the engines do not reach
            row = Grade.EXACT, None, None, OutOfReach(*error.args).reason
        rows.append(Sharpening(replaced, by, *row))
    return tuple(rows)
