"""A document as HTML, with its charts and drawings as inline SVG. It has no script, and fetches nothing."""

from templates.render.html.page import render_fragment, render_page, render_styled
from templates.render.html.style import stylesheet

__all__ = ["render_fragment", "render_page", "render_styled", "stylesheet"]
