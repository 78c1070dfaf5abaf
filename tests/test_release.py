"""A program written against a release keeps working.

release.json lists what each release offers: names, arguments, options, result fields, JSON keys
and CSV columns. All of it must still be there. To pin a new release, run this file as a script:
it adds to what is listed for the installed version, and never takes anything away.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path

import click
import numpy as np
import pytest

import bounds
import mixbounds
import verify
from mixbounds.cli.main import cli, run

PINNED = Path(__file__).with_name("release.json")
EXAMPLE = Path(__file__).parents[1] / "examples" / "fill_weights.csv"
MIX = {"eps": 0.25, "tau": 2}
SAMPLE = [0.3, -0.9, 0.1, 1.2, -0.4, 5.1, 4.4]
GROUPS = "g,x,se,count,p\na,0.3,1,2,0.4\na,-0.9,2,1,0.7\nb,5.1,1,3,0.01\nb,0.4,2,1,0.2\n"

RESULTS = {
    "formula": lambda: bounds.rho_star(n=1000, M=1),
    "error": lambda: bounds.InputError("eps", 2, "is too large"),
    "membership": lambda: bounds.membership(n=2000, **MIX),
    "certificate": lambda: bounds.check_certificate(q=2.76, n=120, k=16, **MIX),
    "class_size": lambda: bounds.class_size(rho=0.1, M=1),
    "bounds.check": lambda: bounds.check(n=2000, **MIX),
    "bounds.prove": lambda: bounds.prove("6.1", n=2000, **MIX),
    "check": lambda: verify.check(n=2000, **MIX),
    "calibrate": lambda: verify.calibrate(n=20),
    "power": lambda: verify.power(n=20, **MIX),
    "power, hc": lambda: verify.power(n=20, test="hc", known_mean=True, **MIX),
    "size": lambda: verify.size(**MIX),
    "detect": lambda: verify.detect(n=2000, eps=0.25),
    "sweep": lambda: verify.sweep(verify.power, n=[10, 20], **MIX),
    "mixture_test": lambda: verify.mixture_test(SAMPLE, sigma=1),
    "mixture_test, ks": lambda: verify.mixture_test(SAMPLE, sigma=1, test="ks", known_mean=True),
    "prove": lambda: verify.prove("6.1", n=2000, **MIX),
    "errata": verify.errata,
    "check_guarantees": lambda: verify.check_guarantees(n=600, eps=0.25, tau=3),
    "check_boundaries": lambda: verify.check_boundaries(regime="sparse", density="gaussian"),
    "check_paper": verify.check_paper,
    "compare": lambda: verify.compare(tests="spacing,shapiro", replicates=2000, eps=0.4, tau=5),
    "compare, n": lambda: verify.compare(n=20, tests="variance,ks", replicates=2000, **MIX),
    "sample": lambda: verify.sample(n=20, **MIX),
    "size, sharp": lambda: verify.size(sharp=True, eps=0.4, tau=5),
    "size, simulated": lambda: verify.size(sigma="unknown", replicates=2000, eps=0.4, tau=5),
    "detect, sharp": lambda: verify.detect(n=6, eps=0.4, sharp=True),
    "detect, simulated": lambda: verify.detect(n=20, eps=0.4, test="ks", replicates=2000),
    "power, true_sigma": lambda: verify.power(n=20, true_sigma=1.1, **MIX),
    "power, certify": lambda: verify.power(n=6, method="certify", **MIX),
    "calibrate, certify": lambda: verify.calibrate(n=6, method="certify"),
    "sharp_certificate": lambda: checked_again(RESULTS["size, sharp"]().proved),
    "equation": lambda: bounds.separation.equation(eps=0.25),
    "mixture_test, axis": lambda: verify.mixture_test([SAMPLE, SAMPLE], sigma=1, axis=1),
    "mixture_test, by": lambda: verify.mixture_test(SAMPLE, sigma=1, by=list("aaabbbb")),
    "size, class": lambda: verify.size(rho=3, M=4),
    "detect, class": lambda: verify.detect(n=12, M=4),
    "power, class": lambda: verify.power(n=8, rho=3, M=4),
    "power, target": lambda: verify.power(n=8, target=0.5, **MIX),
    "sweep, formula": lambda: verify.sweep(bounds.separation, eps=0.25, tau=[1, 2]),
    "recheck": lambda: mixbounds.recheck(verify.size(only="floor", **MIX)),
    "prove, broken": lambda: verify.prove("A.1", drop=["gap"]),
}
WITH_CSV = (
    "size --eps 0.25 --tau 2",
    "size --rho 0.1 --M 1",
    "detect --n 50 --eps 0.25 --only exact",
    "detect --n 50 --tau 2",
    "power --n 20 --eps 0.25 --tau 1,2",
    "power --n 20 --eps 0.25 --tau 2 --replicates 2000 --k 2",
    "calibrate --n 20",
    "detect --n 12 --M 4 --only variance",
    "power --n 8 --rho 3 --M 4 --only exact",
    "eval d --eps 0.25 --tau 1,2",
    "check --n 2000 --eps 0.25 --tau 2,3",
    "compare --n 20 --eps 0.25 --tau 2 --tests spacing,variance",
    "compare --eps 0.4 --tau 5 --tests spacing,variance",
    "size --eps 0.4 --tau 5 --sigma unknown --replicates 2000",
    "detect --n 20 --eps 0.4 --test ks --replicates 2000",
    "power --n 20 --eps 0.25 --tau 2 --true-sigma 1.1",
    "sample --n 20 --eps 0.25 --tau 2",
    "test GROUPS --column x --sigma 1 --by g",
    "test GROUPS --column x --sigma 1 --counts count",
)
JSON_ONLY = (
    "test EXAMPLE --sigma 2",
    "eval t --n 1000 --k 64",
    "eval t --n 1000 --k 64 --symbolic",
    "eval d --symbolic",
    "eval member --n 2000 --eps 0.25 --tau 2",
    "check --n 2000 --eps 0.25 --tau 2 --use-alpha-n",
    "prove A.1 --n 100",
    "prove A.2 --n 100",
    *(f"prove {name} --n 2000 --eps 0.25 --tau 2" for name in ("3.1", "3.2", "P3.1")),
    "test GROUPS --column x --se se",
    "test GROUPS --column p --p-values",
    "test EXAMPLE --sigma unknown --replicates 2000",
    "report --eps 0.4 --tau 5 --out PAGE.html",
)


def checked_again(proved):
    given = {"certificate": proved.certificate, "n": proved.n}
    return bounds.check_sharp_certificate(**given, eps=0.4, tau=5)


def shrink(patch):
    """The cross-checks have the same fields when they do little work."""
    from verify.cross_checks.boundaries import check as boundaries
    from verify.cross_checks.guarantees import check as guarantees
    from verify.cross_checks.study import check as study

    patch.setitem(guarantees.REPLICATES, False, 300)
    patch.setitem(boundaries.DEPTHS, False, boundaries.Depth((3,), (9,), 1, 1000))
    patch.setattr(study, "SHIFTS", (0, 2))
    patch.setitem(study.REPLICATES, False, (100, 2000))


def paths(value, path=""):
    """Every way into a value. Outside lists, a value that was given must stay of its kind."""
    if dataclasses.is_dataclass(value) or isinstance(value, Exception):
        inherited = dir(ValueError) if isinstance(value, Exception) else ()
        names = [name for name in dir(value) if name[0] != "_" and name not in inherited]
        value = {name: getattr(value, name) for name in names}
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from paths(item, f"{path}.{key}")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from paths(item, f"{path}[]")
    elif isinstance(value, str | int | float) and "[]." not in path:
        yield f"{path}: {'text' if isinstance(value, str) else 'number'}"


def python_names():
    for package in (bounds, verify, mixbounds):
        for name in package.__all__:
            thing, full = getattr(package, name), f"{package.__name__}.{name}"
            yield full
            if hasattr(thing, "inputs"):
                yield from (f"{full}({word})" for word in thing.inputs)
                yield from (f"{full}.{word}" for word in dir(thing) if word[0] != "_")
            elif inspect.isfunction(thing):
                for place, it in enumerate(inspect.signature(thing).parameters.values()):
                    yield f"{full}({it.name})"
                    if it.default is not it.empty:
                        yield f"{full}({it.name}=)"
                    if it.kind is it.POSITIONAL_OR_KEYWORD:
                        yield f"{full}({place}: {it.name})"
    shown = mixbounds.show(bounds.rank_count(n=4))
    yield from (f"show().{name}" for name in dir(shown) if name[0] != "_")


def options(command=cli, line="mixbounds", parent=None):
    context = click.Context(command, parent, **command.context_settings)
    yield line
    for it in command.get_params(context):
        value = "" if getattr(it, "is_flag", False) else " X"
        yield from (f"{line} {flag}{value}" for flag in it.opts if flag[0] == "-")
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from options(command.get_command(context, name), f"{line} {name}", context)


def printed(line, *more):
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()) as out,
    ):
        Path("GROUPS").write_text(GROUPS)
        assert run([*(str(EXAMPLE) if it == "EXAMPLE" else it for it in line.split()), *more]) == 0
    return out.getvalue()


def of_command(line):
    yield from paths(json.loads(printed(line, "--json")), "json")
    if line in WITH_CSV:
        yield from (f"csv {it}" for it in next(csv.reader(io.StringIO(printed(line, "--csv")))))


def of_result(name):
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as folder:
        shrink(patch)
        result = RESULTS[name]()
        yield from paths(result)
        if name.startswith("check_"):
            patch.setattr(verify, name, lambda **given: result)
            patch.setattr("mixbounds.plots.style.to_bytes", lambda *figure: b"")
            with contextlib.redirect_stdout(io.StringIO()) as out:
                run(["verify", name.removeprefix("check_"), "--csv", "--out", folder])
            yield from (f"csv {it}" for it in out.getvalue().splitlines()[0].split(","))
            for file in Path(folder).iterdir():
                header = file.read_text("utf-8").partition("\n")[0]
                yield from (f"{file.name} {it}" for it in header.split(","))
    if name != "error":
        yield from paths(json.loads(mixbounds.show(result).json()), "json")


SURFACES = {"python": python_names, "options": options}
SURFACES |= {name: lambda name=name: of_result(name) for name in RESULTS}
SURFACES |= {line: lambda line=line: of_command(line) for line in WITH_CSV + JSON_ONLY}


RELEASES = json.loads(PINNED.read_text("utf-8"))


@pytest.mark.parametrize("name", sorted({name for it in RELEASES.values() for name in it}))
def test_nothing_released_has_gone(shared_answers, name):
    offered = set(SURFACES[name]())
    for version, release in RELEASES.items():
        assert sorted(set(release.get(name, ())) - offered) == [], version


def test_a_program_written_against_release_1_1(shared_answers):
    plan = verify.size(eps=0.4, tau=5, sharp=True, only="proved")
    assert checked_again(plan.proved).verdict
    assert "spacing test" in mixbounds.show(plan).methods()
    assert verify.compare(n=30, tests=["spacing", "variance"], **MIX).best == "variance"
    assert verify.mixture_test([SAMPLE, SAMPLE], sigma=1, axis=1).adjusted_reject.all()
    assert mixbounds.report(eps=0.4, tau=5).startswith("<!doctype html>")


def test_a_program_written_against_release_1_0(shared_answers):
    import mpmath
    import sympy
    from scipy import stats

    plan = verify.size(eps="1/4", tau=2, power="80%")
    assert plan.impossible_below == plan.impossible.n <= plan.exact.n_stable == 49
    proof = plan.proved.certificate
    again = bounds.check_certificate(q=proof.q, n=plan.proved.n, k=proof.k, **MIX)
    assert again.verdict == "holds" and float(again.power_enclosure[0]) >= 0.8

    general = verify.check(n=plan.paper.n_stable, **MIX).theorems["6.1"]
    assert general.verdict and general.status == "applies" and general.grade == "certified"
    assert bounds.check_witness(witness=general.witness, k=general.k, n=plan.paper.n, **MIX)

    curve = verify.power(n=49, eps=0.25, tau=np.array([0, 2]), density=stats.norm())
    assert curve.power.round(2).tolist() == [0.05, 0.8]
    low, high = verify.power(n=20, test="ks", known_mean=True, **MIX).interval
    assert 0.05 < low <= high < 1

    statistic, pvalue = verify.mixture_test(SAMPLE, sigma=1)
    assert statistic <= pvalue < 0.05

    value = bounds.separation(**MIX)
    assert (str(value), float(value), value.mpf) == ("0.75", 0.75, 0.75)
    formula = bounds.separation.symbolic(eps=0.25)
    assert float(formula.subs(sympy.Symbol("tau", positive=True), 2)) == 0.75
    assert float(bounds.separation(eps=0.5, tau=mpmath.pi)) == pytest.approx(np.pi**2 / 4)
    assert bounds.separation.array(eps=0.25, tau=[2, 4]).tolist() == [0.75, 3]
    assert "tau" in bounds.separation.latex()

    assert all(step.verdict and step.number for step in bounds.prove("A.1").steps)
    assert mixbounds.plot(verify.power(n=20, **MIX)).axes
    with pytest.raises(ValueError) as refusal:
        verify.size(eps=2, tau=2)
    assert isinstance(refusal.value, bounds.InputError) and refusal.value.name == "eps"


def pin(names=SURFACES):
    release = RELEASES.setdefault(mixbounds.__version__, {})
    release |= {name: sorted({*release.get(name, ()), *SURFACES[name]()}) for name in names}

    def lines(surfaces):
        return ",\n".join(f"{json.dumps(name)}: {json.dumps(it)}" for name, it in surfaces.items())

    parts = (f'"{version}": {{\n{lines(it)}\n}}' for version, it in RELEASES.items())
    PINNED.write_text("{\n" + ",\n".join(parts) + "\n}\n", "utf-8")


if __name__ == "__main__":
    pin()
