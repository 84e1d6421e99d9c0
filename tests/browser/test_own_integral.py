"""Lesson 10's page as a student meets it: on its slide, in the dark, from the keyboard."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect
from saved_form import clean

WAIT = {"timeout": 60_000}


def test_a_good_formula_a_bad_one_and_one_with_infinite_variance(lab, tmp_path):
    # The page alone, since test_lessons.py runs the whole lesson.
    start = 'from vrlib.demos.your_own_integral import page\npage("0", n=1000)'
    cells = [new_markdown_cell("## The page"), new_code_cell(start), new_markdown_cell("## End")]
    for cell in cells[::2]:
        cell.metadata.slideshow = {"slide_type": "slide"}
    notebook = new_notebook(cells=cells)
    clean(notebook, deck=True)
    nbformat.write(notebook, tmp_path / "page.ipynb")
    lesson = lab.open(tmp_path / "page.ipynb", dark=True)
    page, keys = lesson.page, lesson.page.keyboard
    demo = page.locator(".vr-page")
    box, verdict = demo.get_by_label("f(x) ="), demo.locator(".vr-facts")

    def run(formula):
        box.focus()
        keys.press("ControlOrMeta+a")
        keys.type(formula)
        for _ in ("interval", "from", "to", "n", "Run"):
            keys.press("Tab")
        expect(demo.get_by_text("Changed. Press Run.")).to_be_visible(**WAIT)
        expect(demo.get_by_role("button", name="Run")).to_be_focused()
        keys.press("Enter")

    def fits_its_slide():
        slide = page.evaluate("probes.measureSlide()")
        return (slide["title"], slide["too_tall"], slide["too_wide"]) == ("The page", 0, 0)

    page.evaluate("probes.startDeck()")
    run("3x^2 + 1")
    expect(verdict).to_contain_text("θ = 2.", **WAIT)
    expect(demo.locator(".vr-best", has_text="control variates")).to_contain_text("exact")
    expect(demo.locator("mjx-container")).to_be_visible(**WAIT)
    assert lesson.faults() == []
    assert fits_its_slide()

    run("x + <img src=x>")
    expect(
        demo.locator(".vr-box", has=page.get_by_label("f(x) =")).get_by_role("alert")
    ).to_be_visible(**WAIT)
    expect(demo.locator("img, table")).to_have_count(0)

    run("x^-0.75")
    expect(verdict).to_contain_text("infinite variance", **WAIT)
    expect(demo.get_by_role("alert")).to_have_count(0)
    expect(demo.locator(".vr-warned", has_text="crude")).to_contain_text("infinite variance")
    expect(demo.locator(".vr-best").first).to_contain_text("importance")
    assert fits_its_slide()
    assert lesson.lowest_contrast(demo) >= 4.5

    demo.get_by_role("button", name="Python").press("Space")
    expect(demo.locator("textarea")).to_be_visible(**WAIT)
    assert "x**(-0.75)" in demo.locator("textarea").input_value()
    assert fits_its_slide()

    lesson.command("deck:stop")
    demo.get_by_role("button", name="Ranking").press("Enter")
    expect(demo.locator("table")).to_be_visible(**WAIT)
    lesson.resize(600)
    assert lesson.too_wide(demo) == 0
