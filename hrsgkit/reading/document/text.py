"""A file's text as any editor saves it, within a limit on its size."""

import codecs
import io
import locale
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from hrsgkit.reading.values.numbers import quoted
from sizing.case.table import LARGEST_DOCUMENT
from sizing.errors import InputError, file_error
from sizing.hints import nearest

_BLOCK = 2**20  # characters
_NOT_TEXT = "It is not a text file. Save it as UTF-8 text."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# UTF-8's Western letters and signs. As Windows-1252 they are pairs that nobody types, such as Â°.
_SURELY_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")

_WESTERN = "cp1252"
_CODE_PAGES = (_WESTERN, "cp1250", "cp1251")
_MOST_WORDS = 1000  # by which a code page is judged
# What says nothing of a code page: the signs that all share, and signs beside no letter.
_NO_EVIDENCE = re.compile(
    rb"[\x82\x84-\x87\x89\x91-\x97\x99\xa0\xa6\xa7\xa9\xab-\xae\xb0\xb1\xb5-\xb7\xbb]"
    rb"|(?<![A-Za-z\x80-\xff])(?:[kmM]?[\x80\xa3]|[\xa2\xa4\xa5\xb2\xb3\xb9\xbc-\xbe\xd7])"
    rb"(?![A-Za-z\x80-\xff])"
    rb"|(?<![A-Za-z\x80-\xff])[Nn]?[\xaa\xba][CF]?(?![A-Za-z\x80-\xff])"
)
# As in m³, which only the Western page has.
_POWER = re.compile(rb"(?<![A-Za-z\xc0-\xff])(?:[NSnscdkm]?m|[sS]?ft|in)[\xb2\xb3](?![a-z\xc0-\xff])")
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
_COMMENT = re.compile(rb"(?:^|[ \t])#[^\n\"]*$", re.MULTILINE)


def read_text(path: Path, largest: int = LARGEST_DOCUMENT) -> str:
    return TextFile(path, largest).text()


class TextFile:
    """UTF-8, UTF-16 or a code page of Windows, with its line ends made plain.

    A file does not state its code page, so `notes` says what is in doubt in the text read so far.
    """

    def __init__(self, path: Path, largest: int = LARGEST_DOCUMENT) -> None:
        self.path, self._largest = path, largest
        self.notes: list[str] = []
        self._code_page: str | None = None
        self._content: bytes | None = None
        with self._opened() as file:
            self._size = path.stat().st_size
            if not (path.is_file() and self.is_long):  # a pipe states no size, and can be read only once
                self._content = b"".join(islice(iter(lambda: file.read(_BLOCK), b""), largest // _BLOCK + 1))
                self._size = len(self._content)
        check_size(path, self._size, largest)

    @property
    def is_long(self) -> bool:
        return self._size > LARGEST_DOCUMENT

    def text(self) -> str:
        return "".join(self._blocks())

    def lines(self) -> Iterator[str]:
        """From the start at each call, without holding them all."""
        for block in self._blocks():
            yield from io.StringIO(block)

    def _blocks(self) -> Iterator[str]:
        """Of whole lines. A short file is one block, since an encoding is best judged whole."""
        with self._opened() as file:
            start = file.read(len(_OLD_OFFICE))
            if start == _OLD_OFFICE:
                message = "It is an old .xls file, or has a password. Save it as .xlsx with none."
                raise file_error(self.path, message)
            file.seek(0)
            # Latin-1 keeps each byte as it is, and leaves only the line ends to the wrapper.
            wide, line = _wide_encoding(start), 1
            with io.TextIOWrapper(file, wide or "latin-1") as stream:
                while block := stream.read(_BLOCK if self.is_long else None):
                    block += (rest := stream.readline(LARGEST_DOCUMENT))
                    if "\0" in block:
                        raise file_error(self.path, _NOT_TEXT)
                    if len(rest) == LARGEST_DOCUMENT:
                        limit = f"the limit of {LARGEST_DOCUMENT / 1e6:g} MB"
                        message = f"The line is longer than {limit}. Give each row a line of its own."
                        raise file_error(self.path, message, line + block.count("\n", 0, -1))
                    yield plain_text(block if wide else self._decode(block.encode("latin-1"), line))
                    line += block.count("\n")

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        path = self.path
        try:
            if self._content is None:
                check_size(path, path.stat().st_size, self._largest)
            with path.open("rb") if self._content is None else io.BytesIO(self._content) as file:
                yield file
        except InputError:
            raise
        except UnicodeDecodeError:
            raise file_error(path, _NOT_TEXT) from None
        except FileNotFoundError:
            raise file_error(path, f"There is no such file. {_similar_file(path)}") from None
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise file_error(path, f"It cannot be opened ({cause}). Name a file that you may read.") from None

    def _decode(self, data: bytes, line: int) -> str:
        with suppress(UnicodeDecodeError):
            return data.decode()
        lines = data.removeprefix(codecs.BOM_UTF8).split(b"\n")
        # Two editors may have had the file, each with its own encoding.
        is_mixed = data.startswith(codecs.BOM_UTF8) or any(
            _SURELY_UTF8.search(each) and _is_utf8(each) for each in lines
        )
        legacy = [b"" if each.isascii() or (is_mixed and _is_utf8(each)) else each for each in lines]
        page = self._code_page or self._choose_code_page(b"\n".join(legacy), line)
        return "\n".join(
            each.decode(page if old else "utf-8") for each, old in zip(lines, legacy, strict=True)
        )

    def _choose_code_page(self, data: bytes, line: int) -> str:
        """The one in which fewest words are misspelt. Among equals, the computer's own comes first."""
        own = locale.getencoding()
        pages = list(dict.fromkeys([own, *_CODE_PAGES] if re.fullmatch(r"cp125\d", own) else _CODE_PAGES))
        data, powers = _POWER.subn(b" ", _NO_EVIDENCE.sub(b" ", data))
        words = [each[0] for each in islice(_WORD.finditer(data), _MOST_WORDS)]
        if not words:
            return _WESTERN
        misspelt = {page: sum(not _is_word(word, page) for word in words) for page in pages}
        misspelt |= {page: count + powers for page, count in misspelt.items() if page != _WESTERN}
        self._code_page = page = min(pages, key=misspelt.__getitem__)
        rivals = [each for each in pages if misspelt[each] == misspelt[page] or each == pages[0]]
        data = _COMMENT.sub(b"", data)
        for word in islice(_WORD.finditer(data), _MOST_WORDS):
            read = word[0].decode(page, "replace")
            other = next((each for each in rivals if word[0].decode(each, "replace") != read), None)
            if other or misspelt[page]:
                line += data.count(b"\n", 0, word.start())
                rival = f", and not {quoted(word[0].decode(other, 'replace'))}" if other else ""
                self.notes.append(
                    f"{self.path.name}:{line}: it does not state its encoding, and is read as Windows-"
                    f"{page[2:]}. That gives {quoted(read)}{rival}. If this is wrong, save it as UTF-8."
                )
                break
        return page


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _is_word(word: bytes, code_page: str) -> bool:
    """It has letters of one alphabet alone and, if they are Latin, not only accented ones."""
    text = word.decode(code_page, "replace").lstrip("¿¡€")
    alphabets = {unicodedata.name(letter, "").partition(" ")[0] for letter in text}
    is_all_accents = alphabets == {"LATIN"} and len(text) > 2 and not re.search("[A-Za-z]", text)
    return text.isalpha() and len(alphabets) == 1 and not is_all_accents


def check_size(path: Path | None, size: int, largest: int) -> None:
    if size > largest:
        remedy = "Give a smaller file." if path else "Give less text."
        raise file_error(path, f"It is larger than the limit of {largest / 1e6:,g} MB. {remedy}")


def plain_text(text: str) -> str:
    """Files that were joined have a byte-order mark at each joint, and DOS ends one with Ctrl-Z."""
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").removesuffix("\x1a")


def _similar_file(path: Path) -> str:
    near = nearest(
        path.name, {each: other.name for other in path.parent.glob("*") for each in (other.stem, other.name)}
    )
    return f"Did you mean {path.with_name(near)}?" if near else "Check its name and folder."


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None
