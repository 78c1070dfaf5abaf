"""The verdict on a certificate of the whole test."""

from bounds.certificates.whole_test.certificate import SharpCheck
from bounds.grades import Verdict
from mixbounds.render.blocks import Document
from mixbounds.views.phrases import paragraphs, scenario


def document(result: SharpCheck) -> Document:
    verdict = f"{result.verdict} ({result.grade})"
    if result.verdict is Verdict.UNDECIDED:
        verdict = "is undecided"
    finding = f"It proves nothing here: {result.reason}."
    if result.verdict:
        power, level = result.power_at_least, result.alpha_n_at_least
        finding = f"The spacing test has power at least {power}, and α_n ≥ {level}."
    return paragraphs([f"The certificate {verdict}.", finding, f"At {scenario(result.inputs)}."])
