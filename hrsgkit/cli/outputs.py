"""The files that a command was asked for, and what it prints."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations

from hrsgkit.cli.streams import (
    errors_reported,
    is_standard_output,
    tell,
    write_standard_output,
    writing_standard_output,
)
from hrsgkit.files import (
    AnyPath,
    Content,
    check_not_filled_bid,
    check_target,
    is_null_device,
    looks_like_input,
    same_file,
    write_together,
)
from hrsgkit.outputs import AnyReport, summary
from sizing.errors import GlyphWarning, InputError, Problem, file_error
from sizing.units import UnitSystem
from templates.formatting import printable

_WRITE_INPUTS = ("save", "blank-bid")
# A file, or None, under the name of each option without its dashes.
Targets = Mapping[str, str | None]


class Outputs:
    """Making one refuses targets that cannot be written, so make it before the work."""

    def __init__(self, targets: Targets, inputs: Sequence[AnyPath]) -> None:
        self.targets = {option: target for option, target in targets.items() if target is not None}
        for option, target in self.targets.items():
            if target != "-":
                check_target(target, inputs)
                _refuse_other_input(option, target)
        for (option, target), (other_option, other) in combinations(self.targets.items(), 2):
            if _collide(target, other):
                message = f"--{other_option} writes there too. Give each its own file."
                raise InputError(Problem(f"--{option} {target}", message))

    def write(self, render: Callable[[str, str], Content]) -> None:
        """`render` takes an option and its file.

        All is rendered before any is written, except what is so long that it comes in pieces.
        """
        contents, remarks = [], []
        for option, target in self.targets.items():
            with warnings.catch_warnings(record=True, action="always", category=GlyphWarning) as caught:
                contents.append((target, render(option, target)))
            remarks += [f"warning: {target}: {each.message}" for each in caught]
        write_together([pair for pair in contents if not is_standard_output(pair[0])])
        # The standard streams are last, since their pipes may close.
        for remark in remarks:
            tell(printable(remark))
        for target, content in contents:
            if is_standard_output(target):
                write_standard_output(content)

    def show(self, report: AnyReport, units: UnitSystem, problems: Iterable[str]) -> None:
        """Print the report; or, where standard output holds a file, only `problems`, on standard error."""
        if any(map(is_standard_output, self.targets.values())):
            for line in problems:
                tell(printable(line))
            return
        from templates.render.terminal import print_blocks

        with errors_reported(), writing_standard_output():
            print_blocks(summary(report, units))
            if self.targets:
                print(f"Wrote {', '.join(self.targets.values())}")


def _refuse_other_input(option: str, target: str) -> None:
    """With its own file left out, as in `--pdf bid-*.toml`, an option takes the first input for it."""
    if option == "blank-bid":
        check_not_filled_bid(target)
    if option not in _WRITE_INPUTS and looks_like_input(target):
        flag = f"--{option}"
        message = f"this looks like an input, and {flag} would replace it. Give {flag} a file of its own."
        raise file_error(target, message)


def _collide(first: str, second: str) -> bool:
    if is_null_device(first) or is_null_device(second):
        return False
    return same_file(first, second) or (is_standard_output(first) and is_standard_output(second))
