"""`hrsgkit new`: writing a starter case, with its tables and bids, a price book or shop rules."""

import json
from contextlib import nullcontext

from hrsgkit.cli.streams import is_standard_output, standard_output_muted, write_standard_output
from hrsgkit.library import INCLUDED, Included, find_starter, with_slashes, write_new
from templates.export.workbook import names_workbook
from templates.starters import starters


def write_starter(kind: str, file: str | None) -> None:
    found = find_starter(kind)
    usual = f"{found.kind}.toml"
    file = usual if file is None else file
    if is_standard_output(file):
        write_standard_output((found.text(usual) if isinstance(found, Included) else found.text).encode())
        return
    # Only a workbook loads the engine.
    with standard_output_muted() if names_workbook(file) else nullcontext():
        files, command = write_new(found, file)
    if isinstance(found, Included):
        named = json.dumps(with_slashes(file), ensure_ascii=False)
        print(f"Wrote {file}. Edit it, then name it in a case's {found.key} = {named}")
    else:
        print(f"Wrote {' and '.join(files)}. Edit {'them' if files[1:] else 'it'}, then run: {command}")


def list_starters() -> None:
    kinds = starters()
    width = max(map(len, kinds))
    print("Write one of these with: hrsgkit new KIND [FILE]\n")
    for kind, starter in kinds.items():
        print(f"  {kind:{width}}  {starter.summary}")
    print()
    for each in INCLUDED:
        print(f"For a file of your own {each.holds}: hrsgkit new {each.kind} [FILE]")
