"""Elements and their text. All that a report says passes through here, and is escaped."""

from collections.abc import Iterable
from html import escape

from templates.formatting import printable, units_tied


def text(words: str) -> str:
    return escape(printable(words), quote=False)


def prose(words: str) -> str:
    """Text that may wrap."""
    return text(units_tied(words))


def tag(name: str, content: str | Iterable[str] | None = None, /, **attributes: object) -> str:
    """`content` is markup; with None the element closes itself. An empty attribute is left out.

    >>> tag("td", text("<5"), class_="right", data_path='section."a"', title="")
    '<td class="right" data-path="section.&quot;a&quot;">&lt;5</td>'
    """
    given = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None and value != ""
    )
    if content is None:
        return f"<{name}{given}/>"
    return f"<{name}{given}>{content if isinstance(content, str) else ''.join(content)}</{name}>"


def classes(*names: str | bool) -> str:
    """Those that apply. What is plain, or to the left, needs none."""
    return " ".join(name for name in names if isinstance(name, str) and name not in ("", "plain", "left"))
