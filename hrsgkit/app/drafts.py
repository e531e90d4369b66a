"""A draft's TOML text, and the changes that a page asks of it. `static/draft.js` lists them."""

import copy
import re
import tomllib
from collections.abc import Iterator
from typing import Any

import hrsgkit
from hrsgkit.app import splices
from hrsgkit.app.layout import ASSUMED, KeyPath, Layout

_ENDLESS_KEY = re.compile(r"^(?:[^.=#,\n]*+\.){500}", re.MULTILINE)  # which would hold tomllib for hours
_DEEPEST, _MOST_BITS = 64, 10_000  # the engine refuses far less, and says where
_KIND_BY_TABLE = {
    "bid": "bid",
    "process|stream|utility|steam_level": "study",
    "format|title|gas|source|circuit|section": "case",
}
CIRCUIT_KEYS = ("circuit", "feed_from", "steam_from", "joined_by", "preheater", "process_steam")
_BY_CIRCUIT = (("economics", "steam"), ("enquiry", "design_temperature"))


def parse(text: str) -> dict[str, Any] | None:
    """None if it is not TOML, or is beyond what Python can walk and print."""
    try:
        data = None if _ENDLESS_KEY.search(text) else tomllib.loads(text)
    except (ValueError, RecursionError):
        return None
    level = [data]
    for _ in range(_DEEPEST):
        level = [child for each in level for child in _children(each).values()]
        if any(isinstance(each, int) and each.bit_length() > _MOST_BITS for each in level):
            return None
    return None if level else data


def kind_of(text: str) -> str:
    """Of a broken file too. A price book, shop rules or any other TOML is "text"."""
    data = parse(text)
    keys = re.findall(r"^[ \t\[\"']*(\w+)", text, re.MULTILINE) if data is None else list(data)
    if keys == ["format", "section"] and "kind" not in text:
        return "bid"  # all that a blank bid's workbook holds
    kinds = (kind for names, kind in _KIND_BY_TABLE.items() for x in keys if re.fullmatch(names, x.lower()))
    return next(kinds, "text" if keys else "case")


def assumed(text: str) -> list[KeyPath]:
    """The keys that are marked as assumed."""
    if ASSUMED not in text or parse(text) is None:
        return []
    layout = Layout(f"{text}\n")
    return [item.path for _, item in layout.items() if layout.is_assumed(item)]


def apply(text: str, changes: list[dict[str, Any]]) -> str:
    """All or none. The text that comes back has been read, and holds just what was asked."""
    if not changes:
        return text
    if (data := parse(text)) is None:
        raise _refusal((), {}, "The file's text has a mistake of syntax. Mend it in the Text view first.")
    draft = _Draft(text if text.endswith("\n") else f"{text}\n", data)
    for change in changes:
        match change:
            case {"set": [_, *_] as path}:
                draft.set_or_rename(tuple(path), _less_nulls(change.get("value")))
            case {"add": [_, *_] as path, "entry": entry} if entry is not None:
                draft.add(tuple(path), _less_nulls(entry), change.get("at"))
            case {"remove": [_, *_] as path}:
                draft.set(tuple(path), None)
            case {"move": [*path, int(at)], "by": int(by)}:
                draft.move(tuple(path), at, by)
            case _:
                raise _refusal((), {}, "The workbench cannot make this change. Make it in the Text view.")
    return text if draft.text == f"{text}\n" else draft.text


class _Draft:
    """Each edit is made to the data and to the text, which must then agree."""

    def __init__(self, text: str, data: dict[str, Any]) -> None:
        self.text, self.data = text, data

    def set_or_rename(self, path: KeyPath, value: Any) -> None:
        old = _at(self.data, path)
        match path:
            case ("section" | "circuit" as table, int(at), "name") if isinstance(old, str) and old != value:
                others = [_at(each, ("name",)) for each in self.data[table]]
                del others[at]
                if value is not None and value in others:
                    raise _refusal(path, self.data, f"Another {table} is named {value}. Choose another name.")
                if old not in others:
                    self._rename(path, old, value)
        self.set(path, value)

    def set(self, path: KeyPath, value: Any) -> None:
        """None removes it, and each table or list that is then empty."""
        old = _at(self.data, path)
        if value is not None:
            self._put(path, old, value)
        elif old is not None:
            while len(path) > 1 and len(_at(self.data, path[:-1])) == 1 and isinstance(path[-2], str):
                path = path[:-1]
            self._remove(path)

    def add(self, path: KeyPath, entry: Any, at: int | None = None) -> None:
        entries = _at(self.data, path)
        if not isinstance(entries, list) or not entries:
            # The engine takes a lone value, or a lone table, for a list of one.
            entries = [] if entries in (None, []) else [entries]
            entries.insert(len(entries) if at is None else at, entry)
            self.set(path, entries)
            return
        at, layout = len(entries) if at is None else max(0, min(at, len(entries))), Layout(self.text)
        if isinstance(entry, dict) or layout.item(path):
            entries.insert(at, copy.deepcopy(entry))
            self._take(path, splices.add_entry(layout, path, at, entry))
        else:  # only a table can have a header
            self._replace(path, [*entries[:at], entry, *entries[at:]])

    def move(self, path: KeyPath, at: int, by: int) -> None:
        entries = _at(self.data, path)
        if not isinstance(entries, list) or not 0 <= at < len(entries):
            raise self._gone(path)
        order = list(range(len(entries)))
        order.insert(max(0, at + by), order.pop(at))
        if order != sorted(order):
            entries[:] = [entries[each] for each in order]
            self._take(path, splices.move_entry(Layout(self.text), path, order))

    def _put(self, path: KeyPath, old: Any, value: Any) -> None:
        if old is None:
            self._create(path, value)
        elif isinstance(old, dict) and isinstance(value, dict) and value:
            for key, each in value.items():
                self._put((*path, key), old.get(key), each)
            for key in [key for key in old if key not in value]:
                self._remove((*path, key))
        elif isinstance(old, list) and isinstance(value, list) and value and old:
            for at, each in enumerate(value):
                self._put((*path, at), _at(self.data, (*path, at)), each)
            for at in reversed(range(len(value), len(_at(self.data, path)))):
                self._remove((*path, at))
        elif not _is_same(old, value):
            self._replace(path, value)

    def _create(self, path: KeyPath, value: Any) -> None:
        table, step = path[:-1], path[-1]
        holder = _at(self.data, table)
        if isinstance(step, str) and isinstance(holder, dict):
            holder[step] = copy.deepcopy(value)
            self._take(path, splices.add_key(Layout(self.text), table, step, value))
        elif isinstance(step, str):
            (self._create if holder is None else self._replace)(table, {step: value})
        elif step == (len(holder) if isinstance(holder, list) else 0 if holder is None else None):
            self.add(table, value)
        else:
            raise self._gone(table)

    def _replace(self, path: KeyPath, value: Any) -> None:
        layout, holder = Layout(self.text), _at(self.data, path[:-1])
        if item := layout.item(path):
            holder[path[-1]] = copy.deepcopy(value)
            self._take(path, splices.replace_value(layout, item, value))
        else:
            self._remove(path)
            self.add(path[:-1], value, path[-1]) if isinstance(path[-1], int) else self._create(path, value)

    def _remove(self, path: KeyPath) -> None:
        del _at(self.data, path[:-1])[path[-1]]
        text = splices.remove(Layout(self.text), path)
        # A table that only dotted keys or inner headers made is gone with the last of them.
        left = parse(text)
        while len(path) > 1 and _at(left, path[:-1]) is None and not _at(self.data, path[:-1]):
            path = path[:-1]
            del _at(self.data, path[:-1])[path[-1]]
        self._take(path, text)

    def _rename(self, own: KeyPath, old: str, new: Any) -> None:
        table = str(own[0])
        names = [str(_at(each, ("name",))) for each in self.data[table]]
        # Inner keys first, so that the paths of the others still hold.
        for path, is_key in reversed(list(_references(self.data, table))):
            was = path[-1] if is_key else _at(self.data, path)
            if (now := _renamed(path, is_key, was, table, names, old, str(new))) == was:
                continue
            if not isinstance(new, str) or not new.strip():
                raise _refusal(own, self.data, f"Other inputs refer to this {table}. Give it a name.")
            if is_key:
                holder = _at(self.data, path[:-1])
                holder[now] = holder.pop(was)
                self._take(own, splices.rename_key(Layout(self.text), path, now))
            else:
                self.set(path, now)

    def _take(self, path: KeyPath, text: str) -> None:
        if not _is_same(parse(text), self.data):
            message = "The form cannot change this where the file has it. Change it in the Text view."
            raise _refusal(path, self.data, message)
        self.text = text

    def _gone(self, path: KeyPath) -> "hrsgkit.InputError":
        return _refusal(path, self.data, "That entry is not in this list. Look at the list, and try again.")


def _references(data: dict[str, Any], table: str) -> Iterator[tuple[KeyPath, bool]]:
    """Each key (True) or value (False) that may name a section or a circuit, alone or within a path."""
    for path, value in _everything(data):
        keys = _keys(path)
        if path[0] == "readings":
            if len(path) == 3 and path[1] in ("off_below", "inputs", "measured"):
                yield path, path[1] == "off_below"
            continue
        is_setting = path[0] == "operating_case" and path[2:3] == ("set",) and len(path) > 3
        if isinstance(path[-1], str) and (is_setting or (table == "circuit" and path[:-1] in _BY_CIRCUIT)):
            yield path, True
        if table == "circuit" and isinstance(value, str) and keys.rpartition(".")[2] in CIRCUIT_KEYS:
            yield path, False


def _renamed(path: KeyPath, is_key: bool, was: Any, table: str, names: list[str], old: str, new: str) -> Any:
    if not isinstance(was, str):
        return was
    if path[0] != "readings" and not (is_key and path[0] == "operating_case"):
        return new if _named(was, names) == old else was
    # A setting's path may be one quoted key, or spread over several.
    ahead = f"{_keys(path[3:-1])}." if path[0] == "operating_case" and len(path) > 4 else ""
    starts = [table, f"{table}s", *(".".join(each) for each in _BY_CIRCUIT if table == "circuit")]
    whole = ahead + was
    for start in (f"{x}." for x in starts if whole.lower().startswith(f"{x}.") and len(ahead) <= len(x) + 1):
        if _named(whole[len(start) :], names) == old:
            return (whole[: len(start)] + new + whole[len(start) + len(old) :])[len(ahead) :]
    return was


def _named(path: str, names: list[str]) -> str | None:
    """The entry that a path starts with: the longest, since a name may hold dots, and best in its case."""
    fitting = (name for name in names if f"{path.lower()}.".startswith(f"{name.lower()}."))
    return max(fitting, key=lambda name: (len(name), path.startswith(name)), default=None)


def _keys(path: KeyPath) -> str:
    return ".".join(step for step in path if isinstance(step, str))


def _children(value: Any) -> dict[Any, Any]:
    return value if isinstance(value, dict) else dict(enumerate(value)) if isinstance(value, list) else {}


def _everything(value: Any, at: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for step, child in _children(value).items():
        yield (*at, step), child
        yield from _everything(child, (*at, step))


def _at(value: Any, path: KeyPath) -> Any:
    for step in path:
        value = _children(value).get(step)
    return value


def _less_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _less_nulls(each) for key, each in value.items() if each is not None}
    return [_less_nulls(each) for each in value if each is not None] if isinstance(value, list) else value


def _is_same(one: Any, other: Any) -> bool:
    """As ==, but true is not 1, and nan is nan."""
    if isinstance(one, dict | list) and type(one) is type(other):
        one, other = _children(one), _children(other)
        return one.keys() == other.keys() and all(_is_same(one[step], other[step]) for step in one)
    return repr(one) == repr(other)


def _refusal(path: KeyPath, data: dict[str, Any], message: str) -> "hrsgkit.InputError":
    steps = [
        step if isinstance(step, str) else str(_at(data, (*path[:count], "name")) or step + 1)
        for count, step in enumerate(path, 1)
    ]
    return hrsgkit.InputError(hrsgkit.Problem(".".join(steps), message))
