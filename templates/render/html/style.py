"""The style sheet, and the two fonts that it carries. Labels are measured in the same fonts."""

from base64 import b64encode
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, get_args

import uharfbuzz

from templates.formatting import printable
from templates.graphics import Colour
from templates.render.charts import LABEL_SIZE
from templates.render.palette import rgb

_FONTS = {400: "SourceSansPro-Regular", 600: "SourceSansPro-Semibold"}  # by weight


def stylesheet() -> str:
    """The CSS of every result's `html()`, with its fonts. It styles nothing outside a report."""
    return styles_for(None)


def styles_for(letters: str | None) -> str:
    """With only these letters of the fonts, which are a twentieth of them; or with None, all."""
    faces = "".join(_font_face(weight, letters) for weight in _FONTS)
    colours = "".join(f" --{name.replace(' ', '-')}: {code(name)};" for name in get_args(Colour))
    rules = Path(__file__).with_name("report.css").read_text("utf-8")
    return f"{faces}.hrsgkit-report {{{colours} }}\n{rules}"


@lru_cache(256)
def code(colour: Colour | float | None) -> str:
    return "none" if colour is None else "#" + bytes(round(255 * each) for each in rgb(colour)).hex()


@lru_cache(4096)
def label_width(text: str, strong: bool) -> float:
    """A letter that the font lacks comes from one of the reader's, and is taken as square."""
    font = _font(600 if strong else 400)
    glyphs = (font.get_nominal_glyph(ord(letter)) for letter in printable(text))
    ems = sum(font.get_glyph_h_advance(glyph) / font.face.upem if glyph else 1.0 for glyph in glyphs)
    return float(LABEL_SIZE * ems)


@cache
def _font(weight: int) -> Any:
    file = Path(__file__).parents[2] / "fonts" / f"{_FONTS[weight]}.ttf"
    return uharfbuzz.Font(uharfbuzz.Face(file.read_bytes()))


def _font_face(weight: int, letters: str | None) -> str:
    face = _font(weight).face
    if letters is not None:
        wanted = uharfbuzz.SubsetInput()
        wanted.unicode_set.update(set(map(ord, set(letters))))
        face = uharfbuzz.subset(face, wanted)
    source = f'url("data:font/ttf;base64,{b64encode(face.blob.data).decode()}")'
    return f'@font-face {{ font-family: "Source Sans Pro"; font-weight: {weight}; src: {source}; }}\n'
