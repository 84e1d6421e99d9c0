"""The form in which notebooks are kept. refresh.py writes it and the tests check it.

A demo is saved as its picture alone. With the widget's view left in, a reader who has not yet
run the notebook would see an error in place of the picture.
"""

import re
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = ROOT / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
PRESENTING = "body[data-jp-deck-mode='presenting']"
CELL_METADATA = ("slideshow", "tags", "jupyter")
LOCAL_PATH = re.compile(
    r"(?<![\w.:/<])/(?:home|Users|root|tmp|var|opt|usr)/|\b[A-Za-z]:\\\w+\\|site-packages"
)


def read(path: Path) -> NotebookNode:
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def slide_type(cell: NotebookNode) -> str | None:
    kind = cell.metadata.get("slideshow", {}).get("slide_type")
    return None if kind in ("", "-") else kind


def exercise_texts(notebook: NotebookNode) -> dict[str, str]:
    return {
        cell.id: cell.source
        for cell in notebook.cells
        if cell.cell_type == "markdown" and cell.id.startswith("exercise-")
    }


def deck_style() -> dict[str, object]:
    """slides.css as the notebook metadata that Lab's deck reads; it applies only on slides."""
    css = (ROOT / "tools" / "slides.css").read_text(encoding="utf-8")
    css = re.sub(r"/\*.*?\*/", "", css, flags=re.DOTALL)
    rules = {}
    for selectors, body in re.findall(r"([^{}]+)\{([^}]*)\}", css):
        names = ", ".join(
            PRESENTING + re.sub("^&", " &", name.strip()) for name in selectors.split(",")
        )
        pairs = (line.split(":", 1) for line in body.split(";") if line.strip())
        rules[names] = {key.strip(): value.strip() for key, value in pairs}
    return {"@deathbeds/jupyterlab-fonts": {"styles": {":root": rules}}}


def clean(notebook: NotebookNode, *, deck: bool) -> None:
    """Drop whatever belongs to one run or one machine, and give a lesson its slide layout."""
    notebook.metadata = nbformat.from_dict(METADATA | (deck_style() if deck else {}))
    starts = [i for i, cell in enumerate(notebook.cells) if slide_type(cell) == "slide"]
    for index, cell in enumerate(notebook.cells):
        kept = {key: cell.metadata[key] for key in CELL_METADATA if cell.metadata.get(key)}
        if slide_type(cell) is None:
            kept.pop("slideshow", None)
            # The deck stops at every plain cell but not at a layer: one key press, one slide.
            # It puts layers of the last slide on the first, so those cells stay plain.
            if deck and starts and starts[0] < index < starts[-1]:
                kept["jupyterlab-deck"] = {"layer": "slide"}
        cell.metadata = nbformat.from_dict(kept)
        if cell.cell_type == "code":
            cell.outputs = _clean_outputs(cell.outputs)


def _clean_outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    kept: list[NotebookNode] = []
    for output in outputs:
        output.get("data", {}).pop(WIDGET_VIEW, None)
        # Where the kernel cuts printed text into pieces depends on timing.
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


def faults(notebook: NotebookNode) -> list[str]:
    """What a saved output must never hold, as one sentence for each case found."""
    found = []
    for number, cell in enumerate(notebook.cells, start=1):
        where = f"cell {number} ({cell.source.partition(chr(10))[0][:50]})"
        for output in cell.get("outputs", []):
            shown = [v for k, v in output.get("data", {}).items() if k.startswith("text/")]
            text = "\n".join([output.get("text", ""), *shown])
            if output.output_type == "error":
                found.append(f"{where} raises {output.ename}: {output.evalue}")
            elif output.get("name") == "stderr":
                found.append(f"{where} writes to stderr: {text.strip()}")
            elif LOCAL_PATH.search(text) or f"{ROOT}/" in text or f"{sys.prefix}/" in text:
                found.append(f"{where} shows a local path")
            elif re.search(r" at 0x[0-9a-fA-F]{6,}", text):
                found.append(f"{where} shows a memory address, which differs in every run")
            elif re.search(r"\d+%\|| evaluations \[\d\d:", text):
                found.append(f"{where} is slow enough to show a progress bar")
    return found
