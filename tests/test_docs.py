"""The manual's examples are run, its generated pages are current, and it builds."""

import dataclasses
import doctest
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from markdown.extensions.toc import slugify

import bounds
import mixbounds
import verify

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    )


def steady(text):
    """An error estimate is a small difference of sums, so its digit depends on the processor."""
    return re.sub(r"(?<![\d.])\de-(?:[6-9]|1\d)\b", "Ne-N", text)


def readme_examples(language):
    """Its blocks have no prompts, so that they can be pasted. What one prints is in the next."""
    text = (ROOT / "README.md").read_text("utf-8")
    found = re.findall(rf"```{language}\n([^`]*)```\n\n```text\n([^`]*)```", text)
    assert found
    return found


def transcripts():
    for code, shown in readme_examples("sh"):
        yield code.removeprefix("mixbounds ").strip(), shown
    for page in PAGES:
        for block in blocks(page, "console"):
            yield from re.findall(r"^\$ mixbounds (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


@pytest.mark.parametrize(("line", "shown"), [pytest.param(*it, id=it[0]) for it in transcripts()])
def test_a_command_prints_what_is_shown(cli, shared_answers, monkeypatch, line, shown):
    monkeypatch.chdir(ROOT)
    printed = cli(line).out
    assert shown
    assert doctest.OutputChecker().check_output(steady(shown), steady(printed), doctest.ELLIPSIS), (
        printed
    )


@pytest.mark.parametrize(
    "page", [it for it in PAGES if blocks(it, "pycon")], ids=lambda it: it.name
)
def test_python_examples(page):
    text = "\n".join(blocks(page, "pycon"))
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page.name, "", 0)
    )
    assert outcome.attempted and not outcome.failed


def test_the_readme_runs_as_a_script(tmp_path):
    [(code, shown)] = readme_examples("python")
    (tmp_path / "example.py").write_text(code, "utf-8")
    command = [sys.executable, "-X", "utf8", tmp_path / "example.py"]
    assert subprocess.check_output(command, encoding="utf-8") == shown


def test_the_readme_has_no_prompt_to_spoil_a_paste():
    assert not re.search(r"(?m)^(\$|>>>) ", (ROOT / "README.md").read_text("utf-8"))


@pytest.fixture(scope="module")
def reference():
    return runpy.run_path(str(ROOT / "docs" / "generate_reference.py"))


def test_each_function_explains_each_parameter_what_it_returns_and_an_example(reference):
    gaps = {}
    for name, function in reference["functions"]().items():
        parts = reference["sections"](function)
        listed = re.findall(r"(?m)^(\S.*?) : ", parts.get("Parameters", ""))
        explained = {word.strip("* ") for names in listed for word in names.split(",")}
        gaps[name] = (reference["parameters"](function).keys() ^ explained) | (
            {"Returns", "Examples"} - parts.keys()
        )
    assert not any(gaps.values()), "\n".join(f"{name}: {gap}" for name, gap in gaps.items() if gap)


def test_each_result_explains_each_field(reference):
    gaps = {}
    for name, kind in reference["results"]().items():
        text = " ".join(base.__doc__ or "" for base in kind.__mro__)
        fields = {it.name for it in dataclasses.fields(kind) if it.name[0] != "_"}
        gaps[name] = {
            it for it in fields - reference["SHARED_FIELDS"].keys() if f"`{it}`" not in text
        }
    assert not any(gaps.values()), "\n".join(f"{name}: {gap}" for name, gap in gaps.items() if gap)


def test_the_reference_is_current(reference):
    for path, text in reference["pages"]():
        assert path.read_text("utf-8").split() == text.split(), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda it: it.name)
def test_the_names_and_files_that_a_page_cites_exist(page):
    text = page.read_text("utf-8")
    packages = {"bounds": bounds, "verify": verify, "mixbounds": mixbounds}
    for package, name in re.findall(r"`(bounds|verify|mixbounds)\.(\w+)[`(]", text):
        assert name in packages[package].__all__
    for target in re.findall(r"\]\((?!https:)([\w./-]+\.\w+)[#)]", text):
        assert (page.parent / target).exists()


def test_the_readme_leads_to_every_page_and_to_headings_that_exist():
    """The site's build checks the manual's own links, but the README is not part of it."""
    links = re.findall(r"\]\(docs/([\w-]+\.md)#?([\w-]*)\)", PAGES[0].read_text("utf-8"))
    assert {name for name, _ in links} == {page.name for page in PAGES[1:]}
    for name, anchor in links:
        headings = re.findall(r"(?m)^#+ (.*)", (ROOT / "docs" / name).read_text("utf-8"))
        assert not anchor or anchor in {slugify(it, "-") for it in headings}


def test_the_site_builds_with_its_mathematics_typeset(tmp_path):
    # With --quiet, mkdocs would not count the warnings that --strict refuses.
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "-d", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)
    assert "<mfrac>" in (tmp_path / "exact.html").read_text("utf-8")
    for page in tmp_path.rglob("*.html"):
        prose = re.sub(r"<(script|pre|code).*?</\1>", "", page.read_text("utf-8"), flags=re.DOTALL)
        assert not re.search(r"arithmatex|\$|\\[a-z]{2}", prose), page.name


def test_the_citation_has_this_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    citation = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert {f"version: {mixbounds.__version__}", f"license: {project['license']}"} < set(citation)


def test_the_example_file_is_what_its_script_prints(capsys):
    runpy.run_path(str(ROOT / "examples" / "make_fill_weights.py"))
    assert capsys.readouterr().out == (ROOT / "examples" / "fill_weights.csv").read_text()
