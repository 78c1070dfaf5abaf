"""The notebooks run, their text agrees with their outputs, and they use the public API alone."""

import ast
import re
import runpy
from decimal import Decimal
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import bounds
import mixbounds
import verify

FOLDER = Path(__file__).parents[1] / "notebooks"
_REFRESH = runpy.run_path(str(FOLDER / "refresh.py"))
execute, NOTEBOOKS = _REFRESH["execute"], _REFRESH["NOTEBOOKS"]

PUBLIC = {package.__name__: set(package.__all__) for package in (bounds, verify, mixbounds)}
LIBRARIES = {"numpy", "scipy", "sympy", "matplotlib", "ipywidgets", "IPython"}
NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"

# Every figure is still drawn, but small and once: nobody sees it here.
THRIFT = """
import gc

gc.set_threshold(50_000)
%config InlineBackend.print_figure_kwargs = {"bbox_inches": None, "dpi": 40}
"""
# Each callback is called with all its sliders at one end, and then at the other.
MOVE_SLIDERS = """
from ipywidgets import interactive

show, plt.show = plt.show, lambda: plt.close("all")
widgets = [getattr(it, "widget", None) for it in list(globals().values())]
widgets = [it for it in widgets if isinstance(it, interactive)]
for widget in widgets:
    ranges = {
        it._kwarg: getattr(it, "options", None) or (it.min, it.max)
        for it in widget.kwargs_widgets
    }
    for it in widget.kwargs_widgets:  # a longer label is cut, unless it sets its own width
        assert len(it.description) <= 8 or it.style.description_width == "initial", it.description
    for end in (0, -1):
        widget.f(**{name: values[end] for name, values in ranges.items()})
plt.show = show
print(len(widgets))
"""

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def is_exercise(cell):
    return cell.cell_type == "markdown" and "<details>" in cell.source


def with_answers(cells):
    """The cells, with the code of each folded answer as a cell before it."""
    for cell in cells:
        if is_exercise(cell):
            yield from map(new_code_cell, re.findall(r"```python\n(.*?)```", cell.source, re.S))
        yield cell


def text_of(output):
    data = output.get("data", {})
    return output.get("text") or data.get("text/markdown") or data.get("text/latex", "")


def numbers(pattern, text):
    return [Decimal(it.replace(",", "")) for it in re.findall(pattern, text)]


def misquoted(cells):
    """The bold numbers that no output of the code just above rounds to."""
    wrong, computed = [], []
    for cell in cells:
        if cell.cell_type == "code":
            computed += numbers(NUMBER, "\n".join(map(text_of, cell.outputs)))
            continue
        for quoted in numbers(rf"\*\*({NUMBER})\*\*", cell.source):
            half_unit = Decimal(5).scaleb(quoted.as_tuple().exponent - 1)
            if not any(abs(quoted - it) <= half_unit for it in computed):
                wrong.append(str(quoted))
        computed = []
    return wrong


def private_names(code):
    """What the code imports or reaches for, beyond the public API and the usual libraries."""
    found = []
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Import(names=names):
                found += [
                    it.name
                    for it in names
                    if it.name.split(".")[0] not in LIBRARIES
                    and (it.name not in PUBLIC or it.asname)
                ]
            case ast.ImportFrom(module=module) if module.split(".")[0] not in LIBRARIES:
                found += [it.name for it in node.names if it.name not in PUBLIC.get(module, ())]
            case ast.Attribute(attr=name) if name.startswith("_"):
                found.append(name)
            case ast.Attribute(value=ast.Name(id=owner), attr=name) if owner in PUBLIC:
                found += [] if name in PUBLIC[owner] else [name]
    return found


def test_the_readme_lists_the_seven_notebooks():
    listed = re.findall(r"\]\((\S+\.ipynb)\)", (FOLDER / "README.md").read_text(encoding="utf-8"))
    assert listed == [path.name for path in NOTEBOOKS]
    assert len(listed) == 7


def test_each_runs_with_its_answers_and_sliders_and_gives_the_numbers_quoted():
    """They share a kernel, to import the libraries once, but each starts with no names defined."""
    runs, together = {}, new_notebook(cells=[new_code_cell(THRIFT)])
    for path in NOTEBOOKS:
        runs[path] = [*with_answers(read(path).cells), new_code_cell(MOVE_SLIDERS)]
        together.cells += [new_code_cell("%reset -f"), *runs[path]]
    execute(together)
    for path, cells in runs.items():
        sliders = sum(cell.source.count("@interact") for cell in code_cells(read(path).cells))
        assert misquoted(cells) == [], path.name
        assert int(cells[-1].outputs[0].text) == sliders > 0, path.name


@each_notebook
def test_it_is_saved_from_one_whole_run(path):
    cells = read(path).cells
    code = code_cells(cells)
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        pictures = [it for it in cell.outputs if "image/png" in it.get("data", {})]
        assert len(pictures) >= cell.source.count("plt.show()"), cell.source
        assert cell.outputs or "print(" not in cell.source, cell.source
    assert misquoted(cell for cell in cells if not is_exercise(cell)) == []


@each_notebook
def test_it_is_saved_small_and_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert path.stat().st_size < 500_000
    assert set(notebook.metadata) == {"kernelspec", "language_info"}
    for cell in notebook.cells:
        folded = cell.cell_type == "code" and cell.source.startswith(_REFRESH["FOLDED"])
        assert cell.metadata == ({"jupyter": {"source_hidden": True}} if folded else {})
        plotting = re.findall(r"^.*\b(?:plt|ax|axes|left|right)\.\w+\(", cell.source, re.M)
        assert folded or cell.cell_type != "code" or len(plotting) <= 3, cell.source
    for output in (it for cell in code_cells(notebook.cells) for it in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert not any("widget" in kind for kind in output.get("data", {}))
        text = text_of(output) + output.get("data", {}).get("text/plain", "")
        assert not re.search(r"(?<![\w<])/[a-z]+/[a-z]|at 0x|Warning", text)


@each_notebook
def test_it_uses_public_names_only(path):
    code = code_cells(with_answers(read(path).cells))
    assert private_names("\n".join(cell.source for cell in code)) == []


@each_notebook
def test_it_asks_a_question_and_has_exercises_and_working_links(path):
    cells = read(path).cells
    assert re.match(r"# .*\?\n", cells[0].source)
    assert sum(map(is_exercise, cells)) in (2, 3)
    for cell in cells:
        for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", cell.source):
            assert (FOLDER / target).exists()


def test_an_error_inside_a_slider_is_caught():
    code = "from ipywidgets import interact\n_ = interact(lambda x: 1 / x, x=(-1, 1))"
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        execute(new_notebook(cells=[new_code_cell(code)]))


def test_a_misquoted_number_is_caught():
    computed = new_code_cell(outputs=[new_output("stream", text="0.70092 and 1230")])
    text = new_markdown_cell("**0.70** and **1,230**, but not **0.700** or **1,231**")
    assert misquoted([computed, text, new_markdown_cell("**0.7**")]) == ["0.700", "1231", "0.7"]


@pytest.mark.parametrize(
    "code",
    [
        "import os",
        "import bounds.definitions",
        "from verify.law import Law",
        "from mixbounds import display",
        "bounds.definitions",
        "result._problem",
    ],
)
def test_a_private_name_is_caught(code):
    assert len(private_names(code)) == 1
