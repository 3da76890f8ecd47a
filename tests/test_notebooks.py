import nbformat
import pytest
from helpers import ROOT
from nbclient import NotebookClient

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def texts(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return "".join(
        output.get("text") or output.data["text/plain"]
        for output in outputs
        if output.get("name") != "stderr" and "image/png" not in output.get("data", ())
    )


def test_all_seven_are_there():
    assert len(NOTEBOOKS) == 7


@pytest.mark.parametrize(
    "path",
    [*NOTEBOOKS[:1], *(pytest.param(path, marks=pytest.mark.long) for path in NOTEBOOKS[1:])],
    ids=lambda path: path.stem,
)
def test_a_notebook_gives_its_stored_output(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    stored = texts(notebook)
    NotebookClient(notebook, kernel_name="sagemath", timeout=600).execute(cwd=str(tmp_path))
    assert texts(notebook) == stored != ""
    assert path.stat().st_size < 300_000
