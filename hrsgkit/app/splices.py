"""Edits of TOML text that touch only what they must, and drop no comment.

tomlkit spells the keys and values. Its documents are not used, since they give the comments above a header to
the table before it, and drop those of what is removed.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import tomlkit

from hrsgkit.app.layout import Block, Item, KeyPath, Layout, comments, is_below


class _Member(NamedTuple):
    """Of an inline table or list, with its comments."""

    text: str
    above: Sequence[str] = ()
    beside: str = ""


def replace_value(layout: Layout, item: Item, value: Any) -> str:
    """The user's own value is no longer marked as assumed."""
    pair = next(each for _, each in layout.items() if is_below(item.path, each.path))
    if layout.is_assumed(pair):
        layout = Layout(_splice(layout.text, pair.end, layout.line_end(pair.end) - 1, ""))
    return _respell(layout, item, _value(value), comments(layout.text[item.value : item.end]))


def add_key(layout: Layout, table: KeyPath, key: str, value: Any) -> str:
    """To a table that exists."""
    if inline := layout.item(table):
        return _rewrite(layout, inline, lambda members: members.append(_Member(_pair([key], value))))
    path, blocks = (*table, key), layout.blocks_below(table)
    holder: Block | Item | None = next((block for block in blocks if block.path == table), None)
    if holder is None:  # dotted keys may have made it
        items = reversed(list(layout.items()))
        holder = next(
            (x for x, item in items if len(x.path) < len(table) and is_below(item.path, table)), None
        )
    elif _has_headers(path, value):
        return _insert_block(layout, blocks[-1].end, _blocks(path, value))
    if holder is None:
        return _insert_block(layout, blocks[0].start, _blocks(table, {key: value}))
    line = _pair(path[len(holder.path) :], value)
    if isinstance(holder, Item):
        return _rewrite(layout, holder, lambda members: members.append(_Member(line)))
    return _add_line(layout, holder, table, line)


def add_entry(layout: Layout, path: KeyPath, at: int, entry: Any) -> str:
    """To a list that exists."""
    if inline := layout.item(path):
        return _rewrite(layout, inline, lambda members: members.insert(at, _Member(_value(entry))))
    following = layout.blocks_below((*path, at))
    place = following[0].start if following else layout.blocks_below(path)[-1].end
    return _insert_block(layout, place, _blocks((*path, at), entry))


def move_entry(layout: Layout, path: KeyPath, order: list[int]) -> str:
    """`order` has each entry's old position."""
    if inline := layout.item(path):

        def reorder(members: list[_Member]) -> None:
            members[:] = [members[at] for at in order]

        return _rewrite(layout, inline, reorder)
    text, entries = layout.text, [layout.blocks_below((*path, at)) for at in range(len(order))]
    # Another table may stand between an entry's blocks. They are gathered at the first.
    new = {block.start: "" for blocks in entries for block in blocks}
    for blocks, source in zip(entries, order, strict=True):
        own = text[blocks[-1].start : blocks[-1].end]
        moved = "".join(text[block.start : block.end] for block in entries[source])
        new[blocks[0].start] = moved.rstrip("\n") + own[len(own.rstrip("\n")) :]
    return "".join(
        new.get(block.start, text[block.start : block.end]) if block.path else text[: block.end]
        for block in layout.blocks
    )


def remove(layout: Layout, path: KeyPath) -> str:
    """A table that holds a comment is commented out, and a key leaves its comment under its name."""
    text = layout.text
    found = [(x, item) for x, item in layout.items() if len(x.path) < len(path) and is_below(item.path, path)]
    if found and isinstance(inline := found[0][0], Item):

        def drop(members: list[_Member]) -> None:
            for at, (member, item) in enumerate(zip(list(members), inline.members, strict=True)):
                if is_below(item.path, path):
                    members[at] = _Member("", [*member.above, *comments(f"{member.text} {member.beside}")])

        return _rewrite(layout, inline, drop)
    cuts = [(x.start, x.end, _left_of_block(layout, x)) for x in layout.blocks_below(path)]
    cuts += [(layout.line_start(x.start), layout.line_end(x.end), _left_of_pair(layout, x)) for _, x in found]
    for start, end, left in sorted(cuts, reverse=True):
        text = _splice(text, start, end, left)
    return text if layout.text.endswith("\n\n") else text.rstrip("\n") + "\n"


def rename_key(layout: Layout, path: KeyPath, name: str) -> str:
    spans = []
    places: list[Block | Item] = [*layout.blocks, *(item for _, item in layout.items())]
    for each in (x for x in places if is_below(x.path, path)):
        later = sum(isinstance(step, str) for step in each.path[len(path) :])
        spans += each.keys[-later - 1 :][:1] if later < len(each.keys) else []
    text = layout.text
    for start, end in sorted(spans, reverse=True):
        text = _splice(text, start, end, _key([name]))
    return text


def _splice(text: str, start: int, end: int, new: str) -> str:
    return text[:start] + new + text[end:]


def _insert(text: str, at: int, new: str) -> str:
    return _splice(text, at, at, new)


def _key(path: Sequence[str | int]) -> str:
    return ".".join(
        step if re.fullmatch(r"[A-Za-z0-9_-]+", step) else _value(step)
        for step in path
        if isinstance(step, str)
    )


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return _braces([_pair([key], each) for key, each in value.items()])
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return str(tomlkit.item(value).as_string())


def _pair(path: Sequence[str | int], value: Any) -> str:
    return f"{_key(path)} = {_value(value)}"


def _braces(pairs: list[str]) -> str:
    return f"{{ {', '.join(pairs)} }}" if pairs else "{}"


def _has_headers(path: KeyPath, value: Any) -> bool:
    """A table within an entry is written inline, as `bank = { rows = 2 }`."""
    is_entries = isinstance(value, list) and bool(value) and all(isinstance(each, dict) for each in value)
    return (is_entries or isinstance(value, dict)) and all(isinstance(step, str) for step in path)


def _blocks(path: KeyPath, value: Any) -> str:
    if isinstance(value, list):
        return "\n".join(_blocks((*path, at), each) for at, each in enumerate(value))
    header = f"[[{_key(path)}]]" if isinstance(path[-1], int) else f"[{_key(path)}]"
    inner = {key: each for key, each in value.items() if _has_headers((*path, key), each)}
    own = "".join(f"{_pair([key], each)}\n" for key, each in value.items() if key not in inner)
    parts = [f"{header}\n{own}"] if own or not inner else []
    return "\n".join([*parts, *(_blocks((*path, key), each) for key, each in inner.items())])


def _insert_block(layout: Layout, at: int, block: str) -> str:
    before, after = layout.text[:at], layout.text[at:]
    before += "\n" if before.strip() and not before.endswith("\n\n") else ""
    return before + block + ("\n" if after else "") + after


def _add_line(layout: Layout, block: Block, table: KeyPath, line: str) -> str:
    """After the table's last key, or where the key left its comment."""
    key = re.escape(line.partition(" = ")[0])
    left = re.compile(rf"^# {key}: (.*)\n", re.MULTILINE).search(layout.text, block.header, block.end)
    if left and not any(item.start < left.start() < item.end for item in block.members):
        return _splice(layout.text, *left.span(), f"{line}  # {left[1]}\n")
    own = [item for item in block.members if is_below(item.path, table)]
    if not own:
        return _insert(layout.text, layout.line_end(block.header) if block.path else block.end, f"{line}\n")
    indent = layout.text[layout.line_start(own[-1].start) : own[-1].start]
    return _insert(layout.text, layout.line_end(own[-1].end), f"{indent}{line}\n")


def _commented_out(text: str) -> str:
    return re.sub(r"^(?![ \t]*(?:#|$))", "# ", text, flags=re.MULTILINE)


def _left_of_pair(layout: Layout, item: Item) -> str:
    lines = layout.text[layout.line_start(item.start) : layout.line_end(item.end)]
    if comments(layout.text[item.value : item.end]):
        return _commented_out(lines)
    key = layout.text[item.start : item.keys[-1][1]]
    return "".join(f"# {key}: {each[1:].lstrip()}\n" for each in comments(lines))


def _left_of_block(layout: Layout, block: Block) -> str:
    """A blank line keeps what is left apart from the next table."""
    text = layout.text[block.start : block.end]
    return _commented_out(text).rstrip("\n") + "\n\n" if comments(text) else ""


def _rewrite(layout: Layout, inline: Item, change: Callable[[list[_Member]], None]) -> str:
    """An inline table or list with its members changed: on one line if it was, or else a line for each."""
    text, starts = layout.text, [*(item.start for item in inline.members), inline.end - 1]
    gaps = [
        text[a:b] for a, b in zip([inline.value + 1, *(x.end for x in inline.members)], starts, strict=True)
    ]
    beside = ["".join(comments(gap.partition("\n")[0])) for gap in gaps]
    above = [comments(gap.partition("\n")[2]) for gap in gaps]
    members = [
        _Member(text[x.start : x.end], above[at], beside[at + 1]) for at, x in enumerate(inline.members)
    ]
    change(members)
    opening = text[inline.value]
    kept = [each for member in members if not member.text for each in member.above]
    if opening == "[" and (kept or any("\n" in gap for gap in gaps)):
        first = next((gap for gap in gaps[:-1] if "\n" in gap), "\n    ")
        indent, lines = first.rpartition("\n")[2].replace(",", ""), list[str]()
        for member in members:
            lines += [*member.above, *([f"{member.text},  {member.beside}".rstrip()] if member.text else [])]
        body = "".join(f"{indent}{line}\n" for line in [*lines, *above[-1]])
        return _splice(text, inline.value, inline.end, f"{f'[  {beside[0]}'.rstrip()}\n{body}]")
    texts = [member.text for member in members if member.text]
    return _respell(layout, inline, _braces(texts) if opening == "{" else f"[{', '.join(texts)}]", kept)


def _respell(layout: Layout, item: Item, value: str, kept: list[str]) -> str:
    """Comments that have no place in the new value go above its line."""
    pair = next(each for block in layout.blocks for each in block.members if is_below(item.path, each.path))
    text = _splice(layout.text, item.value, item.end, value)
    return _insert(text, layout.line_start(pair.start), "".join(f"{each}\n" for each in kept))
