"""The lessons as a student and a lecturer meet them, in a browser with no network."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from saved_form import NOTEBOOKS, clean, read, slide_type

NARROW = 600
LESSONS = sorted(NOTEBOOKS.glob("*.ipynb"))


def has_slider(demo):
    return demo.locator(".noUi-handle").count() > 0


# Running a lesson takes most of the time, so one test looks at it in every way.
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_lesson_runs_fits_a_narrow_window_and_presents(lab, path):
    cells = read(path).cells
    lesson = lab.open(path, width=NARROW)
    faults, demos = [], 0
    for demo in lesson.demos():
        demos += 1
        if has_slider(demo):
            lesson.move_slider(demo)
        if excess := lesson.too_wide(demo):
            faults.append(f"demo {demos} is {excess} px too wide for a narrow window")
    faults += lesson.faults()

    lesson.resize(1280)
    slides = 0
    for slide in lesson.slides():
        slides += 1
        faults += [f"slide {slide.number} ({slide.title}): {fault}" for fault in slide.faults]

    assert not faults, "\n".join(faults)
    assert demos >= max(1, sum(cell.source.startswith("demos.") for cell in cells))
    assert slides == sum(slide_type(cell) == "slide" for cell in cells)
    assert lesson.outside_requests == []


def test_pictures_show_before_running_and_demos_are_legible_in_the_dark(open_lesson):
    lesson = open_lesson("02", run=False, dark=True)
    saved = lesson.show("\ndemos.").locator(".jp-RenderedImage img")
    expect(saved).to_be_visible(timeout=60_000)
    lesson.run_all()
    contrasts = [lesson.lowest_contrast(demo) for demo in lesson.demos()]
    assert contrasts
    assert min(contrasts) >= 4.5


def test_a_lecturer_turns_slides_and_moves_a_slider_from_the_keyboard(open_lesson):
    lesson = open_lesson("02")
    page = lesson.page
    cells = read(NOTEBOOKS / "02_antithetics.ipynb").cells
    starts = [i for i, cell in enumerate(cells) if slide_type(cell) == "slide"]
    sliders = 0
    for slide in lesson.slides():
        if slide.number == 1:
            page.locator(".jp-deck-mod-onscreen h1").click()
            # One press is one slide. A presenter's clicker sends Page Down and Page Up.
            keys = ["ArrowRight", "Space", "PageDown", "PageUp", "Shift+Space", "ArrowLeft"]
            for key, reached in zip(keys, [1, 2, 3, 2, 1, 0], strict=True):
                page.keyboard.press(key)
                page.wait_for_function("i => probes.slideStart() === i", arg=starts[reached])
                page.evaluate("probes.settle()")
        for demo in filter(has_slider, lesson.demos()):
            lesson.move_slider(demo)
            sliders += 1
            assert page.evaluate("probes.slideStart()") == starts[slide.number - 1]
    assert sliders > 0


def test_a_bad_slide_is_noticed(lab, tmp_path):
    slides = {
        "": new_markdown_cell("## Sound\n\n$x^2$ and `$HOME`"),
        "too tall": new_markdown_cell("<details>\n\n" + "A line.\n\n" * 30 + "</details>"),
        "too wide": new_markdown_cell("$$" + "x + " * 60 + "x$$"),
        r"unrendered mathematics: \nosuch": new_markdown_cell(r"$\nosuch{x}$"),
        "unrendered mathematics: Half": new_markdown_cell("Half a $formula"),
        "ZeroDivisionError": new_code_cell("1 / 0"),
    }
    for cell in slides.values():
        cell.metadata.slideshow = {"slide_type": "slide"}
    notebook = new_notebook(cells=list(slides.values()))
    clean(notebook, deck=True)
    nbformat.write(notebook, tmp_path / "bad.ipynb")
    found = [slide.faults for slide in lab.open(tmp_path / "bad.ipynb").slides()]
    assert found[0] == []
    for expected, faults in list(zip(slides, found, strict=True))[1:]:
        assert expected in " ".join(faults)
