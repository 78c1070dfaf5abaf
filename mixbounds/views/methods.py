"""The paragraph that a paper's methods section can quote: of a plan, a check or a test."""

import re
from collections.abc import Iterator, Mapping
from decimal import ROUND_FLOOR

from bounds import InputError
from bounds.grades import Grade
from mixbounds import __version__
from mixbounds.dispatch import module_for
from mixbounds.render.blocks import Document, Text
from mixbounds.views import check
from mixbounds.views.phrases import error_bound, outward, power_wanted, short_count, written
from mixbounds.views.power import estimate
from mixbounds.views.sample_size import count
from verify.checks import PowerCheck
from verify.planning.sizes import SampleSize
from verify.procedures.spacing import Spacing

PAPER = (
    "Laurent, B., Marteau, C. and Maugis-Rabusseau, C. (2016). Non-asymptotic detection of "
    "two-component mixtures with unknown means. Bernoulli 22(1), 242–274. doi:10.3150/14-BEJ657."
)
_HOW = {Grade.CERTIFIED: "certified in ball arithmetic", Grade.EXACT: "by numerical integration"}


def document(result: object) -> Document:
    text = paragraph(result)
    return [Text(text), *[Text(PAPER)] * (Spacing.title in text)]


def paragraph(result: object) -> str:
    if isinstance(result, SampleSize):
        sentences = _of_plan(result)
    elif isinstance(result, PowerCheck):
        sentences = _of_check(result)
    elif hasattr(view := module_for(result, "views"), "methods"):
        sentences = view.methods(result)
    else:
        raise InputError("methods", None, "is written for one plan, check or test, not for a table")
    return " ".join([*sentences, f"Computations used mixbounds {__version__}."])


def opening(verb: str, title: str, inputs: Mapping[str, str]) -> str:
    source = " of Laurent, Marteau and Maugis-Rabusseau (2016)" * (title == Spacing.title)
    density = re.sub(r"^t:(.*)", r"Student t (\1 degrees of freedom)", inputs["density"])
    density = density.capitalize() if density in ("gaussian", "laplace", "cauchy") else density
    scale = (
        "unknown scale" if inputs["sigma"] == "unknown" else f"known scale σ = {inputs['sigma']}"
    )
    place = (
        f"known location {inputs.get('mean', '')}" if "known_mean" in inputs else "unknown location"
    )
    if "hc_fraction" in inputs:
        source = f", on the smallest share {inputs['hc_fraction']} of the p-values,"
    return (
        f"We {verb} the {title}{source} at level α = {inputs['alpha']}, whose null hypothesis is "
        f"one {density} density of {scale} and {place.strip()}."
    )


def _alternative(inputs: Mapping[str, str]) -> str:
    unit = " standard deviations" * (inputs["sigma"] == "unknown")
    return f"a share ε = {inputs['eps']} of the observations shifted by τ = {inputs['tau']}{unit}"


def _of_plan(result: SampleSize) -> Iterator[str]:
    own = result.exact or result.simulated
    enough = next((it for it in (own, result.proved, result.paper) if it and it.n_planned), None)
    yield opening("will use", result.title, result.inputs)
    aim = f"power {power_wanted(result.inputs)} against {_alternative(result.inputs)}"
    if not (own or result.proved or result.paper):  # no size was sought for this test
        yield f"We aim at {aim}."
    elif enough is None:
        yield f"No sample size was found that gives {aim}."
    else:
        how = _HOW.get(enough.grade, "")
        if result.simulated and enough is own and result.simulated.n_range:
            ends = "{:,} to {:,}".format(*result.simulated.n_range)
            how = f"by simulation, with a 95% interval of {ends} for the least such size"
        n = count("exact", enough.n_planned)
        yield f"We will take n = {n} observations, which gives {aim} ({how})."
    if result.impossible and result.impossible_below and result.impossible_below > 2:
        least, how = (
            short_count(result.impossible_below, ROUND_FLOOR),
            _HOW[result.impossible.grade],
        )
        yield f"No test of this level has that power with fewer than {least} ({how})."


def _of_check(result: PowerCheck) -> Iterator[str]:
    yield opening("used", Spacing.title, result.inputs)
    setting = f"With n = {written('n', result.inputs['n'])} and {_alternative(result.inputs)}"
    if real := result.real_power:
        how = _HOW.get(real.grade, "")
        if real.grade is Grade.SIMULATED:
            how = f"{real.replicates:,} simulated samples; 95% interval {outward(*real.span)}"
        elif real.error:
            how += f", with an estimated error below {error_bound(real.error)}"
        yield f"{setting}, its power is {estimate(real)} ({how})."
    general = check.general(result)
    if general.verdict:
        how = (
            _HOW[general.grade] if general.grade is Grade.CERTIFIED else "checked in floating point"
        )
        start = "Their" if real else f"{setting}, their"
        yield f"{start} Theorem 6.1 guarantees power at least {general.best_power} ({how})."
    elif not real:
        yield f"{setting}, its power could not be computed."
