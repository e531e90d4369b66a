"""Where each table, key and value stands in TOML text, which a parser forgets."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field

KeyPath = tuple[str | int, ...]  # keys, and positions in lists from 0

ASSUMED = "# assumed"  # the whole comment of a value that a new case was not given

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*\''''
_KEY = re.compile(r"""[ \t]*("(?:\\.|[^"\\])*"|'[^']*'|[\w-]+)[ \t]*(\.?)""")
_SCALAR = re.compile(rf"{_STRING}|[^\s,\]}}#]+(?: \d[^\s,\]}}#]*)?", re.DOTALL)  # a date may hold a space
_GAP = re.compile(r"(?:[\s,=]|#[^\n]*)*")
_STRING_OR_COMMENT = re.compile(rf"{_STRING}|(#[^\n]*)", re.DOTALL)
_COMMENT_LINES = re.compile(r"(?:[ \t]*#[^\n]*\n)*")


@dataclass
class Item:
    """A `key = value`, or an entry of an inline list. `keys` are the spans of its path's last keys."""

    path: KeyPath
    keys: list[tuple[int, int]]
    start: int
    value: int
    end: int
    members: list["Item"] = field(default_factory=list)  # of an inline table or list


@dataclass
class Block:
    """A header, the comments just above it, and all down to the next block. The first has no header."""

    path: KeyPath
    keys: list[tuple[int, int]]
    start: int
    header: int
    end: int
    members: list[Item] = field(default_factory=list)


def comments(text: str) -> list[str]:
    return [found[1] for found in _STRING_OR_COMMENT.finditer(text) if found[1]]


def is_below(path: KeyPath, table: KeyPath) -> bool:
    """Or at it."""
    return path[: len(table)] == table


class Layout:
    """Of valid TOML that ends in a line break."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.blocks = [Block((), [], 0, 0, len(text))]
        self._lengths: dict[KeyPath, int] = {}
        last = 0  # the end of the last line that is no comment
        while (at := self._skip(last)) < len(text):
            if text[at] == "[":
                self._add_block(at, last)
            else:
                self.blocks[-1].members.append(self._pair(at, self.blocks[-1].path))
                at = self.blocks[-1].members[-1].end
            last = self.line_end(at)

    def line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def line_end(self, at: int) -> int:
        return self.text.index("\n", at) + 1

    def is_assumed(self, item: Item) -> bool:
        return self.text[item.end : self.line_end(item.end)].strip() == ASSUMED

    def items(self) -> Iterator[tuple[Block | Item, Item]]:
        """Each in the order of the text, after what holds it."""

        def inside(holder: Block | Item) -> Iterator[tuple[Block | Item, Item]]:
            for item in holder.members:
                yield holder, item
                yield from inside(item)

        for block in self.blocks:
            yield from inside(block)

    def item(self, path: KeyPath) -> Item | None:
        return next((item for _, item in self.items() if item.path == path), None)

    def blocks_below(self, path: KeyPath) -> list[Block]:
        return [block for block in self.blocks if is_below(block.path, path)]

    def _skip(self, at: int) -> int:
        gap = _GAP.match(self.text, at)
        assert gap
        return gap.end()

    def _keys(self, at: int) -> tuple[list[str], list[tuple[int, int]]]:
        names, spans = [], []
        while key := _KEY.match(self.text, at):
            names.append(tomllib.loads(f"key = {key[1]}")["key"] if key[1][0] in "\"'" else key[1])
            spans.append(key.span(1))
            at = key.end()
            if not key[2]:
                break
        return names, spans

    def _add_block(self, at: int, last: int) -> None:
        is_entry = self.text.startswith("[[", at)
        names, spans = self._keys(at + 1 + is_entry)
        path: KeyPath = ()
        for count, name in enumerate(names, 1):
            path = (*path, name)
            if is_entry and count == len(names):
                self._lengths[path] = self._lengths.get(path, 0) + 1
            if path in self._lengths:
                path = (*path, self._lengths[path] - 1)
        start = header = self.line_start(at)
        # What opens the file is about the file.
        while start > last > 0 and _COMMENT_LINES.fullmatch(self.text, self.line_start(start - 1), start):
            start = self.line_start(start - 1)
        self.blocks[-1].end = start
        self.blocks.append(Block(path, spans, start, header, len(self.text)))

    def _pair(self, at: int, table: KeyPath) -> Item:
        names, spans = self._keys(at)
        item = self._value(self._skip(spans[-1][1]), (*table, *names))
        item.start, item.keys = at, spans
        return item

    def _value(self, start: int, path: KeyPath) -> Item:
        if self.text[start] not in "[{":
            scalar = _SCALAR.match(self.text, start)
            assert scalar
            return Item(path, [], start, start, scalar.end())
        members, at = list[Item](), start + 1
        while self.text[at := self._skip(at)] not in "]}":
            is_list = self.text[start] == "["
            members.append(self._value(at, (*path, len(members))) if is_list else self._pair(at, path))
            at = members[-1].end
        return Item(path, [], start, start, at + 1, members)
