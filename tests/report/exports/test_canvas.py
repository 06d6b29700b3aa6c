import io

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, image

from mulsrs.report.exports.canvas import paint
from mulsrs.report.kit.drawing import Area, Drawing, Text

RARE_LETTER = "\U0010fffc"
LABEL = Drawing(200, 20, [Text((0, 10), f"$\\oops$ {RARE_LETTER}")])


def write_font(path, letter, weight):
    """A font whose one letter is a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((250, 700))
    pen.lineTo((500, 0))
    pen.closePath()
    triangle = pen.glyph()
    glyphs = [".notdef", "rare"]
    font = FontBuilder(1000, isTTF=True)
    font.setupGlyphOrder(glyphs)
    font.setupCharacterMap({ord(letter): "rare"})
    font.setupGlyf(dict.fromkeys(glyphs, triangle))
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Rare", "styleName": "Regular", "psName": "Rare"})
    font.setupOS2(usWeightClass=weight)
    font.setupPost()
    font.save(path)


def test_painting_takes_dollars_literally_and_names_letters_without_a_font():
    content, missing = paint(LABEL, "pdf")
    assert content.startswith(b"%PDF")
    assert missing == {RARE_LETTER}


@pytest.mark.parametrize("weight", [400, 500])
def test_a_font_is_found_that_was_installed_after_matplotlib(weight, tmp_path, monkeypatch):
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    monkeypatch.setattr(font_manager, "X11FontDirectories", [str(tmp_path)])
    assert paint(LABEL, "png")[1] == {RARE_LETTER}
    write_font(tmp_path / "rare.ttf", RARE_LETTER, weight)
    assert paint(LABEL, "png")[1] == set()


def test_an_island_is_left_out_of_its_lake():
    lake = [(0, 0), (30, 0), (30, 30), (0, 30)]
    island = [(10, 10), (10, 20), (20, 20), (20, 10)]
    content, _ = paint(Drawing(30, 30, [Area([lake, island], "#0000ff")]), "png")
    pixels = image.imread(io.BytesIO(content))
    middle = len(pixels) // 2
    assert pixels[middle, 5, :3].tolist() == [0, 0, 1]
    assert pixels[middle, middle, :3].tolist() == [1, 1, 1]
