"""Photograph a notebook in real JupyterLab after Run All, and report what is wrong with it.

    python tools/screenshots.py NOTEBOOK OUT [--slides] [--dark] [--width N]

Exits with 1 if a slide overflows, mathematics is not rendered or a demo shows an error.
"""

import argparse
import signal
import sys
from pathlib import Path

from live_lab import Lesson, find_browser, live_lab
from PIL import Image, ImageDraw

PAGE_HEIGHT = 1500
SHEET_COLUMNS, SHEET_ROWS, THUMBNAIL, GAP = 2, 3, (896, 504), 10


def photograph_pages(lesson: Lesson, out: Path, width: int) -> list[str]:
    """The whole lesson, as pages that end between cells."""
    page = lesson.page
    lesson.faults()
    height = 0
    while (box := page.evaluate("probes.lessonBox()"))["breaks"][-1] + 100 > height:
        height = int(box["breaks"][-1]) + 600
        page.set_viewport_size({"width": width, "height": height})
    top, number = box["y"], 0
    while below := [y for y in box["breaks"] if y > top]:
        bottom = max((y for y in below if y <= top + PAGE_HEIGHT), default=below[0])
        number += 1
        clip = {"x": box["x"], "y": top, "width": box["width"], "height": bottom - top}
        page.screenshot(path=out / f"page-{number:02}.png", clip=clip)
        top = bottom
    print(f"{number} pages: {out / 'page-*.png'}")
    faults = lesson.faults()
    if excess := page.evaluate("probes.lessonTooWide()"):
        print(f"note: something needs {excess} px of sideways scrolling at this width")
    return faults


def photograph_slides(lesson: Lesson, out: Path) -> list[str]:
    faults, pictures = [], []
    for slide in lesson.slides():
        pictures.append(out / f"slide-{slide.number:02}.png")
        lesson.page.screenshot(path=pictures[-1], animations="disabled")
        overflow = max(slide.too_tall, slide.too_wide)
        print(f"{slide.number:3}  height {slide.height:4}  overflow {overflow:3}  {slide.title}")
        faults += [f"slide {slide.number}: {fault}" for fault in slide.faults]
    per_sheet = SHEET_COLUMNS * SHEET_ROWS
    for number, start in enumerate(range(0, len(pictures), per_sheet), start=1):
        contact_sheet(pictures[start : start + per_sheet]).save(out / f"sheet-{number:02}.png")
    print(f"{len(pictures)} slides: {out / 'slide-*.png'}, together in {out / 'sheet-*.png'}")
    return faults


def contact_sheet(pictures: list[Path]) -> Image.Image:
    across, down = (side + GAP for side in THUMBNAIL)
    sheet = Image.new("RGB", (SHEET_COLUMNS * across + GAP, SHEET_ROWS * down + GAP), "grey")
    for place, path in enumerate(pictures):
        row, column = divmod(place, SHEET_COLUMNS)
        x, y = GAP + column * across, GAP + row * down
        with Image.open(path) as picture:
            picture.thumbnail(THUMBNAIL, Image.Resampling.LANCZOS)
            sheet.paste(picture, (x, y))
        ImageDraw.Draw(sheet).text((x + 4, y + 2), path.stem[-2:], fill="red", font_size=18)
    return sheet


def main() -> int:
    parser = argparse.ArgumentParser(description="Photograph a notebook in real JupyterLab.")
    parser.add_argument("notebook", type=Path)
    parser.add_argument("out", type=Path, help="folder for the pictures")
    parser.add_argument("--slides", action="store_true", help="present it, and take each slide")
    parser.add_argument("--dark", action="store_true", help="use Lab's dark theme")
    parser.add_argument("--width", type=int, default=1280, help="of the window, in pixels")
    args = parser.parse_args()
    if not args.notebook.is_file():
        parser.error(f"{args.notebook} is not a file")
    if not (browser := find_browser()):
        parser.error("no Chromium on PATH: install one, or name a browser in VRLIB_BROWSER")

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the server stops with us
    args.out.mkdir(parents=True, exist_ok=True)
    for kind in ("slide", "sheet") if args.slides else ("page",):
        for stale in args.out.glob(f"{kind}-[0-9][0-9].png"):
            stale.unlink()
    with live_lab(browser) as lab:
        lesson = lab.open(args.notebook, dark=args.dark, width=args.width)
        if args.slides:
            faults = photograph_slides(lesson, args.out)
        else:
            faults = photograph_pages(lesson, args.out, args.width)
        faults += [f"needs the network: {url}" for url in lesson.outside_requests]
    print("\n".join(faults) or "No faults found.")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
