"""The picture for the title block, read with the case so that a bad one is found before the work."""

import warnings
from io import BytesIO
from pathlib import Path

from hrsgkit.confinement import OUTSIDE, is_outside
from hrsgkit.reading.values.numbers import UnreadableError
from sizing.case.case import LogoFile

_MOST_BYTES, _MOST_PIXELS = 10_000_000, 25_000_000
_PRINTED = 600, 300  # pixels: over 400 to the inch in the title block
_REMEDY = "Give a PNG or JPEG file, named from the case's folder."


def read_logo(path: Path) -> LogoFile:
    """Raises UnreadableError unless the whole picture can be decoded."""
    from PIL import Image, ImageOps

    too_large = f"Save it smaller: {_PRINTED[0]} pixels across is enough."
    printed = BytesIO()
    try:
        if is_outside(path):
            raise UnreadableError(OUTSIDE)
        if not path.is_file():
            raise UnreadableError(f"There is no file {path}. {_REMEDY}")
        if path.stat().st_size > _MOST_BYTES:
            raise UnreadableError(f"The file is over the limit of {_MOST_BYTES / 1e6:g} MB. {too_large}")
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(path, formats=("PNG", "JPEG")) as stored,
        ):
            if stored.width * stored.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            picture = (ImageOps.exif_transpose(stored) or stored).convert("RGBA")
        picture.thumbnail(_PRINTED)
        picture.save(printed, "PNG")
    except UnreadableError:
        raise
    except Image.DecompressionBombError:
        limit = f"the limit of {_MOST_PIXELS / 1e6:g} million pixels"
        raise UnreadableError(f"The picture is over {limit}. {too_large}") from None
    except (OSError, SyntaxError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is damaged, or of another format"
        raise UnreadableError(f"The picture cannot be read: {cause}. {_REMEDY}") from None
    logo = LogoFile(path)
    logo.png = printed.getvalue()
    return logo
