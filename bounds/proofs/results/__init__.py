"""One module for each result of the paper. Each has an `ARGUMENT`."""

from importlib import import_module

from bounds.proofs.language.argument import Argument

RESULTS = {
    "3.1": "theorem_3_1",
    "3.2": "theorem_3_2",
    "P3.1": "proposition_3_1",
    "C3.1": "corollary_3_1",
    "4.1": "theorem_4_1",
    "4.2": "theorem_4_2",
    "6.1": "theorem_6_1",
    "A.1": "lemma_a_1",
    "A.2": "lemma_a_2",
}


def argument_for(name: str) -> Argument:
    return import_module(f"bounds.proofs.results.{RESULTS[name]}").ARGUMENT
