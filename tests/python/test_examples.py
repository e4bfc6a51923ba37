"""What the project shows of Python works: the notebooks, the guide, and each release's script."""

import doctest
import re
import subprocess
import sys

import nbclient
import nbformat
import pytest
from conftest import ROOT


@pytest.mark.parametrize("name", ["noise-and-coding-gain", "arq"])
def test_a_notebook_runs_and_draws(name):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in str(output) for output in outputs) >= 3
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_page_shows_what_python_prints(page):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (failed, attempted > 2) == (0, True)


@pytest.mark.parametrize("script", sorted(ROOT.glob("tests/golden/*/script.py")), ids=lambda path: path.parent.name)
def test_a_releases_script_runs_and_fits_the_stubs(script):
    subprocess.run([sys.executable, script], check=True, timeout=300)
    subprocess.run([sys.executable, "-m", "mypy", "--strict", script], check=True, timeout=300)
