"""The verdict on a certificate of the whole test."""

from bounds.certificates.whole_test.certificate import SharpCheck
from bounds.grades import Verdict
from mixbounds.render.blocks import Document, Text
from mixbounds.views.phrases import scenario


def document(result: SharpCheck) -> Document:
    if result.verdict:
        headline = f"The certificate holds ({result.grade})."
        finding = (
            f"The spacing test has power at least {result.power_at_least}, "
            f"and α_n ≥ {result.alpha_n_at_least}."
        )
    else:
        verdict = (
            "is undecided" if result.verdict is Verdict.UNDECIDED else f"fails ({result.grade})"
        )
        headline = f"The certificate {verdict}."
        finding = f"It proves nothing here: {result.reason}."
    setting = f"At {scenario(result.inputs)}."
    return [Text(headline), Text(finding, tight=True), Text(setting, tight=True)]
