"""What bad input raises, and what an answer that fails its own checks does."""

_LONGEST_SHOWN = 40
SYMBOLS = {
    "eps": "ε", "tau": "τ", "alpha": "α", "beta": "β", "sigma": "σ", "delta": "δ", "rho": "ρ",
    "fourth_moment": "B",
}  # fmt: skip
"""The paper's letter for an argument's name."""


class InputError(ValueError):
    """An input that cannot be used.

    `name` is the argument at fault, `value` what was given (None if nothing was) and `problem`
    what is wrong with it.

    >>> print(InputError("eps", 2, "must lie between 0 and 1"))
    eps = 2: must lie between 0 and 1
    """

    def __init__(self, name: str, value: object, problem: str) -> None:
        super().__init__(name, value, problem)
        self.name = name
        self.value = value
        self.problem = problem

    def __str__(self) -> str:
        shown = "" if self.value is None else f" = {quoted(self.value)}"
        return f"{self.name}{shown}: {self.problem}"


class OutOfReach(InputError):
    """A fair question beyond a method's limit or accuracy. A result may keep it as a `reason`."""

    @property
    def reason(self) -> str:
        return f"{SYMBOLS.get(self.name, self.name)} {self.problem}"


class Contradiction(RuntimeError):
    """Two parts of one answer disagree. The fault is ours, and neither number is given out."""

    def __str__(self) -> str:
        return f"mixbounds contradicts itself here, so it gives no answer: {super().__str__()}"


def quoted(value: object, longest: int = _LONGEST_SHOWN) -> str:
    """A user's value, short and free of control characters."""
    try:
        text = str(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "(a very long number)"
    if len(text) > longest:
        text = text[: longest - 3] + "..."
    return text if text.isprintable() and text and text == text.strip() else repr(text)
