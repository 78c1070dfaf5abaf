"""`mixbounds recheck`: a saved answer's certified claims, decided again."""

from importlib.resources import files

import click

import mixbounds
from bounds import InputError
from mixbounds.cli.answering import Delivery
from mixbounds.cli.console import meter
from mixbounds.cli.options import options


@click.command("recheck", short_help="Check the certified numbers of a saved answer again.")
@click.argument("file", required=False)
@click.option(
    "--script", is_flag=True, help="Print a second checker, which needs only python-flint."
)
@options("json")
def command(file: str | None, script: bool, json: bool) -> int:
    """Decide again every certified claim in FILE, the --json of check, size, detect, power,
    compare, calibrate or eval member. The exit status is 1 unless there is such a claim and all
    hold.

    \b
    Example: mixbounds size --eps 0.25 --tau 2 --sharp --json > plan.json
             mixbounds recheck plan.json
             mixbounds recheck --script > checker.py
             python checker.py plan.json
    """
    delivery = Delivery.take({"script": script, "json": json})
    if script == (file is not None):
        problem = "is for the script, not for --script" if script else "is required, or --script"
        raise InputError("FILE", file, problem)
    if script:
        print(files("mixbounds").joinpath("second_checker.py").read_text("utf-8"), end="")
        return 0
    result = mixbounds.recheck(file, progress=meter)
    delivery.send(result)
    return 0 if result.verdict else 1
