"""The table of where a result's sharpness goes. It needs the scenario, but not the proof."""

from typing import Any

from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_shift
from bounds.inputs.mixture_class import MixtureClass
from bounds.numerals import write_exactly

ABOUT_A_CLASS = ("3.1", "3.2", "P3.1")


def sharpness_fields(result: str, inputs: dict[str, Any]) -> dict[str, Any]:
    """What a `Walkthrough` adds, from a result's short name and the inputs of `prove`."""
    if result not in ("6.1", *ABOUT_A_CLASS):
        return {}
    given = {name: value for name, value in inputs.items() if value is not None}
    shape = given.get("density", "gaussian"), given.get("sigma", 1)
    mixture = Mixture.read(given.get("eps"), given.get("tau"), *shape)
    rates = Rates.read(given.get("alpha", DEFAULT_ALPHA), given.get("beta"), given.get("power"))
    # Only the tables need scipy, so they are imported late.
    if result == "6.1":
        from verify.walkthrough.sharpness import sharpness

        return {"sharpness": sharpness(mixture, rates)}
    from verify.walkthrough.class_sharpness import class_sharpness

    rho = mixture.eps * (1 - mixture.eps) * mixture.shift**2
    M = read_shift("M", given.get("M", mixture.tau), mixture.sigma) / mixture.sigma
    mixtures = MixtureClass(rho, M, mixture.density)
    if mixtures.is_empty:
        return {}
    return {
        "sharpness": class_sharpness(result, mixtures, rates),
        "sharpness_class": {"rho": write_exactly(rho), "M": write_exactly(M)},
    }
