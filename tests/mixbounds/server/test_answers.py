"""The page's answers, made in this process."""

import html
import json
import re
from dataclasses import replace
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy import stats

from mixbounds.server import answers
from mixbounds.server.questions import Question

NOT_FOR_A_PAGE = re.compile(
    r"--[a-zA-Z]|`|\b(verify|bounds|mixbounds)\.\w|\b[a-z]{2,}_[a-z]+\b|\.(py|md|ipynb)\b|\bJSON\b"
)


def question(address):
    path, _, query = address.partition("?")
    form, _, command = path.partition("/")
    return Question.read(command, parse_qsl(query), form)


def text_of(address):
    found = answers.answer(question(address))
    assert found.status == 200, found.body
    return found.body.decode()


@pytest.mark.parametrize(
    "address",
    [
        "html/sample?n=20&eps=0.4&tau=4",
        "theorems/check?n=20&eps=0.4&tau=4",
        "html/prove/A.1?n=100&drop=1",
        "html/size?eps=0.4&tau=4",
        "controls/prove/A.1",
    ],
)
def test_no_flag_or_python_name_stands_in_a_sentence(address):
    words = html.unescape(re.sub("<[^>]+>", "", text_of(address)))
    assert len(words) > 200 and not NOT_FOR_A_PAGE.search(words)


def test_a_problem_is_worded_in_the_pages_letters():
    found = json.loads(answers.answer(question("html/power?n=9&eps=0.1&tau=-1")).body)
    assert found["option"] == "tau" and "1 - ε" in found["problem"] and "--tau" in found["error"]


def test_the_glance_draws_scipys_densities_and_the_power(cli):
    page = text_of("glance/power?n=30&eps=0.3&tau=2&density=laplace&power=90%25")
    shapes = [
        np.array([point.split(",") for point in points.split()], dtype=float)
        for points in re.findall('points="(.*?)"', page)
    ]
    _, axis, one, mixed, track, bar, wanted = shapes
    x = np.interp(one[:, 0], one[[0, -1], 0], (-3.5, 6.5))
    unit, pdf = (axis[0, 1] - one[:, 1].min()) / 0.5, stats.laplace.pdf
    assert (axis[0, 1] - one[:, 1]) / unit == pytest.approx(pdf(x - 0.6), abs=0.003)
    mixture = 0.7 * pdf(x) + 0.3 * pdf(x - 2)
    assert (axis[0, 1] - mixed[:, 1]) / unit == pytest.approx(mixture, abs=0.003)
    shares = np.interp([bar[1, 0], wanted[0, 0]], track[:2, 0], (0, 1))
    power = cli("power --n 30 --eps 0.3 --tau 2 --density laplace --json").json["power"]
    assert shares == pytest.approx([power, 0.9], abs=0.001)


def test_other_forms_are_made_from_the_first_answers_output(cli, monkeypatch):
    first = answers.answer(question("html/size?eps=0.4&tau=4"))
    monkeypatch.setattr(answers, "_run", pytest.fail)
    saved = answers.answer(replace(question("json/size?eps=0.4&tau=4"), known=first.output))
    assert json.loads(saved.body) == cli("size --eps 0.4 --tau 4 --json").json
