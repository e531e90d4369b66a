"""The capital cost estimate: a bill priced through to installed cost, and checked against cost functions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from costing.bill_of_materials import DAMPER, DRAIN, FINS, HEADERS, RECIRCULATION_PUMP, TUBES, Bill, BillLine
from costing.prices import QUOTED, PriceBook, rate_units
from costing.results import LOT, QUOTE_DIFFERENCE, SHARE, Basis, Charge, Cost, CostItem, SectionCost
from sizing.case.case import CaseModel
from sizing.errors import InputError, Problem
from sizing.hints import nearest
from sizing.results.checks import Default, MethodUsed
from sizing.units import Kind, Measure, Phrase

_REFERENCE_HARDWARE = 1e6  # dollars of the built-in book
_ENGINEERING_EXPONENT = 0.8  # assumed
# Assumed: a heater comes from a maker's range, so it takes a share of that, which grows more slowly.
_PACKAGED_SHARE, _PACKAGED_EXPONENT = 0.25, 0.5
# The share of the equipment cost that must rest on the user's own rates to claim class 4; assumed.
_OWN_SHARE_FOR_CLASS_4 = 0.8
# AACE 18R-97, second-hand: the widest range of each class.
_CLASS_5 = "AACE class 5 (−50 to +100 %)", 0.5, 2.0
_CLASS_4 = "AACE class 4 (−30 to +50 %)", 0.7, 1.5

_EQUIPMENT, ENGINEERING = "Equipment", "Engineering"
_INSTALLATION = ("Freight", "Erection", "Contingency")

_METHODS = (
    MethodUsed(
        "Cost",
        "Bill of materials at assumed unit rates, scaled to the CGAM and NETL cost functions (second-hand) "
        "and to Cain Industries' prices of small heaters",
    ),
    MethodUsed("Accuracy class", "AACE 18R-97 (second-hand)"),
)
_RECOVERY_METHOD = MethodUsed(
    "Cost of the loop",
    "Purchased cost of the consumer's exchanger and the pump by Towler and Sinnott, and of the fan by "
    "Turton et al. (second-hand); the rest at assumed rates",
)

LUMP_SUM_NOTE = Phrase(
    "The equipment cost is the lump sum <quoted|in prices.quotes>. It is taken to cover every item of the "
    "bill, and stays the same whatever hardware is sized or rated."
)


def estimate(case: CaseModel, bill: Bill, book: PriceBook) -> Cost:
    """Equipment and installed cost in the book's currency and year, with the estimate's AACE class.

    Equipment = Σ quantity × unit rate, plus engineering. Installed = equipment + freight + erection +
    contingency. A quote replaces its item. The built-in rates are assumed, and calibrated on heaters from
    0.1 MW and boilers up to 330 MW. A quote for all the equipment is left to `apply_lump_sum`.
    """
    quotes = _Quotes(book, bill)
    bill = quotes.apply(bill, book)
    lines = bill.lines
    if ENGINEERING in quotes.sums:
        lines.append(BillLine(ENGINEERING, QUOTED, quotes.sums[ENGINEERING]))
    else:
        lines.append(_engineering(lines_cost(lines, book), book, is_packaged=not (bill.drums or case.loop)))
    equipment = lines_cost(lines, book)
    installation = installation_items(equipment, book, quotes.sums)
    installed = equipment + sum(item.cost for item in installation)
    own = lines_cost((line for line in lines if book.rate(line.rate).basis == "user"), book)
    accuracy_class, low, high = _CLASS_4 if own >= _OWN_SHARE_FOR_CLASS_4 * equipment else _CLASS_5
    return Cost(
        currency=book.currency,
        year=book.year,
        index=book.index,
        equipment=equipment,
        installed=installed,
        accuracy_class=accuracy_class,
        installed_low=low * installed,
        installed_high=high * installed,
        items=(*_equipment_items(lines, book), *installation),
        sections=tuple(_section_cost(name, each, book) for name, each in bill.sections.items()),
        drums=bill.drums,
        past=book.past,
        excluded=tuple(_excluded(case, bill)),
        notes=(*book.notes, *bill.notes, *(line.note for line in lines if line.note)),
        defaults=tuple(_defaults(case, book)),
        methods=(*_METHODS, *([_RECOVERY_METHOD] if case.loop else []), MethodUsed("Cost index", book.index)),
    )


def lump_sum(case: CaseModel) -> str | None:
    """The key of `prices.quotes`, as typed, that prices all the equipment. None if there is none."""
    return next((name for name in case.prices.quotes if _normalized(name) == _normalized(_EQUIPMENT)), None)


def apply_lump_sum(cost: Cost, bill: Bill, book: PriceBook) -> Cost:
    """The cost with a quote for all the equipment in place of the estimate's total, if there is one.

    The items stay as estimated, and one more makes up the difference, so that they still add up.
    """
    sums = _Quotes(book, bill).sums
    if (quote := sums.get(_EQUIPMENT)) is None:
        return cost
    installation = installation_items(quote, book, sums)
    installed = quote + sum(item.cost for item in installation)
    difference = CostItem(name=QUOTE_DIFFERENCE, group="equipment", cost=quote - cost.equipment, basis="user")
    accuracy_class, low, high = _CLASS_4
    notes = [LUMP_SUM_NOTE]
    if cost.equipment and not _CLASS_5[1] <= (ratio := quote / cost.equipment) <= _CLASS_5[2]:
        words = "The quote is {ratio} times our estimate. Check its sum, and that it covers every item."
        notes.append(Phrase(words, ratio=f"{ratio:,.2f}"))
    return replace(
        cost,
        equipment=quote,
        installed=installed,
        estimated_equipment=cost.equipment,
        estimated_installed=cost.installed,
        accuracy_class=accuracy_class,
        installed_low=low * installed,
        installed_high=high * installed,
        items=(*(item for item in cost.items if item.group == "equipment"), difference, *installation),
        notes=(*notes, *cost.notes),
    )


def quoted_lines(bill: Bill, book: PriceBook) -> list[BillLine]:
    """The bill's lines, with the quotes for single items in place."""
    return _Quotes(book, bill).apply(bill, book).lines


def installation_items(
    equipment: float, book: PriceBook, quotes: Mapping[str, float] | None = None
) -> tuple[CostItem, ...]:
    """Freight and erection as fractions of `equipment`, and contingency as a fraction of all three."""
    items: list[CostItem] = []
    for name in _INSTALLATION:
        base = equipment + (sum(item.cost for item in items) if name == "Contingency" else 0.0)
        rate = book.rate(name.lower())
        if quotes and name in quotes:
            items.append(CostItem(name=name, group="installation", cost=quotes[name], basis="user"))
            continue
        cost, basis = rate.value * base, rate.basis
        charge = Charge(
            rate=name.lower(), quantity=base, unit=SHARE, price=rate.value, factor=1.0, cost=cost, basis=basis
        )
        items.append(CostItem(name=name, group="installation", cost=cost, basis=basis, charges=(charge,)))
    return tuple(items)


def lines_cost(lines: Iterable[BillLine], book: PriceBook) -> float:
    return float(sum(line.cost(book) for line in lines))


def _weight(lines: Iterable[BillLine]) -> float:
    return float(sum(line.weight for line in lines if line.weight is not None))


def _engineering(hardware: float, book: PriceBook, *, is_packaged: bool) -> BillLine:
    """The maker's engineering: a power law in the hardware's cost. A packaged unit has no drum or loop."""
    size = hardware / (_REFERENCE_HARDWARE * book.dollar)
    is_light = is_packaged and book.rate("engineering").basis != "user"
    scale = _PACKAGED_SHARE * size**_PACKAGED_EXPONENT if is_light else size**_ENGINEERING_EXPONENT
    return BillLine(ENGINEERING, "engineering", scale)


def _equipment_items(lines: Sequence[BillLine], book: PriceBook) -> list[CostItem]:
    """One item a name, with the grades of a part together, in the order in which the parts appear."""
    parts: dict[str, dict[str, list[BillLine]]] = {}
    for line in lines:
        parts.setdefault(line.whole, {}).setdefault(line.name, []).append(line)
    return [
        CostItem(
            name=name,
            group="equipment",
            cost=lines_cost(alike, book),
            weight=_weight(alike) or None,
            basis=_weakest_basis(alike, book),
            charges=tuple(_charges(alike, book)),
        )
        for names in parts.values()
        for name, alike in names.items()
    ]


def _charges(lines: Iterable[BillLine], book: PriceBook) -> Iterator[Charge]:
    """One for each rate of the book that the lines use."""
    alike: dict[tuple[str, str], list[BillLine]] = {}
    for line in lines:
        if line.rate in book.rates and line.quantity:
            alike.setdefault((line.rate, line.counts or rate_units()[line.rate] or LOT), []).append(line)
    for (key, unit), each in alike.items():
        quantity = 1.0 if unit == LOT else float(sum(line.quantity for line in each))
        yield Charge(
            rate=key,
            quantity=quantity,
            unit=unit,
            price=book[key],
            factor=float(sum(line.quantity * line.factor_in(book) for line in each)) / quantity,
            cost=lines_cost(each, book),
            basis=book.rate(key).basis,
        )


def _weakest_basis(lines: Iterable[BillLine], book: PriceBook) -> Basis:
    return min((book.rate(line.rate).basis for line in lines), key=("assumed", "published", "user").index)


def _section_cost(name: str, lines: Sequence[BillLine], book: PriceBook) -> SectionCost:
    tubes, fins, headers = (_weight(n for n in lines if n.part == part) for part in (TUBES, FINS, HEADERS))
    return SectionCost(
        name=name,
        tube_weight=tubes,
        fin_weight=fins,
        header_weight=headers,
        weight=tubes + fins + headers,
        cost=lines_cost(lines, book),
    )


def _excluded(case: CaseModel, bill: Bill) -> Iterator[str]:
    """The exclusions from the estimate's scope."""
    in_main_gas = not all(section.slipstream for section in case.tube_sections)
    yield "Foundations and civil works"
    for name in dict.fromkeys(circuit.liquid.name for circuit in case.circuit if circuit.liquid):
        yield f"The charge of {name}, and its expansion and drain tanks"
    ancillaries = f"fans{'' if case.deaerator else ', deaerator'} and water treatment"
    pumps = "Other pumps" if any(line.part == RECIRCULATION_PUMP for line in bill.lines) else "Pumps"
    if case.loop is None:
        yield f"{pumps}, {ancillaries}" if case.holds_water else f"{pumps} and fans"
        yield "Piping and wiring beyond the unit"
    else:
        yield f"The boiler's pumps, {ancillaries}" if in_main_gas else "Water treatment"
        yield "Standby pump and fan"
        yield "Wiring, and piping other than the loop's"
        yield "Tie-ins to the stack and the consumer's line, and output lost while they are made"
    yield "Silencer" if case.catalysts else "Silencer and catalysts"
    if any(each.catalyst == "scr" for each in case.catalysts):
        yield "Ammonia and its storage"
    yield "Taxes, duties, financing and owner's costs"
    if in_main_gas and not any(line.part == DAMPER for line in bill.lines):
        yield DAMPER
    if any(line.part == DRAIN for line in bill.lines):
        yield "Lining the stack against condensate, and the neutraliser's limestone"
    if not bill.drums:
        yield "Stack, valves and instruments" if in_main_gas else "The stack itself"


def _defaults(case: CaseModel, book: PriceBook) -> Iterator[Default]:
    given = case.economics.model_fields_set if case.economics else set()
    own = sum(rate.basis == "user" for rate in book.rates.values())
    used = {
        "economics.currency": "currency" not in given and book.currency,
        "economics.year": "year" not in given and f"{book.year}, the last of the cost index",
        "prices.rates": own < len(book.rates)
        and f"the built-in price book{', but for the rates given' if own else ''}",
        "prices.year": bool(own or book.quotes) and case.prices.year is None and str(book.year),
        "prices.location_factor": "location_factor" not in case.prices.model_fields_set and "1 (USA)",
    }
    if case.loop is not None and "duct_length" not in case.loop.model_fields_set:
        length = Phrase("{value}", value=Measure(case.loop.duct_length, Kind.LENGTH))
        yield Default("loop.duct_length", length)
    yield from (Default(path, Phrase("{value}", value=value)) for path, value in used.items() if value)


class _Quotes:
    """The user's quotes as `sums` in the result's money, by the bill's names. Case and punctuation aside."""

    def __init__(self, book: PriceBook, bill: Bill) -> None:
        names = [name for line in bill.lines for name in (line.whole, line.name)] + [
            ENGINEERING,
            _EQUIPMENT,
            *_INSTALLATION,
        ]
        known = {_normalized(name): name for name in names}
        wholes = {line.name: line.whole for line in bill.lines if line.name != line.whole}
        typed_as: dict[str, str] = {}
        problems = []
        for typed in book.quotes:
            if (name := known.get(_normalized(typed))) is None:
                problems.append(
                    _quote_problem(typed, f"the bill has no such item. {_suggestion(typed, known)}")
                )
            elif typed_as.setdefault(name, typed) != typed:
                problems.append(
                    _quote_problem(typed, f'it is quoted twice, also as "{typed_as[name]}". Keep one.')
                )
        problems += [
            _quote_problem(typed, f'it is part of "{wholes[name]}", which is quoted too. Keep one.')
            for name, typed in typed_as.items()
            if wholes.get(name) in typed_as
        ]
        if lump := typed_as.get(_EQUIPMENT):
            problems += [
                _quote_problem(typed, f'it is part of "{lump}", which is quoted as a lump sum. Keep one.')
                for name, typed in typed_as.items()
                if name not in (_EQUIPMENT, *_INSTALLATION)
            ]
            if not book.quotes[lump]:
                problems.append(_quote_problem(lump, "a lump sum must be above zero. Give it, or remove it."))
        if problems:
            raise InputError(*problems)
        self.sums = {name: book.quotes[typed] for name, typed in typed_as.items()}

    def apply(self, bill: Bill, book: PriceBook) -> Bill:
        """The bill with each quote shared among its lines as the estimate was, so that sections add up."""
        covered: dict[str, list[float]] = {}
        for line in bill.lines:
            if name := self._name(line):
                covered.setdefault(name, []).append(float(line.cost(book)))

        def quoted(line: BillLine) -> BillLine:
            if (name := self._name(line)) is None:
                return line
            total = sum(covered[name])
            share = line.cost(book) / total if total else 1 / len(covered[name])
            return line._replace(
                rate=QUOTED, quantity=share * self.sums[name], factor=1.0, quoted_as=name, note=None
            )

        return replace(
            bill,
            sections={name: list(map(quoted, lines)) for name, lines in bill.sections.items()},
            others=list(map(quoted, bill.others)),
        )

    def _name(self, line: BillLine) -> str | None:
        return next((name for name in (line.whole, line.name) if name in self.sums), None)


def _normalized(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _quote_problem(typed: str, message: str) -> Problem:
    return Problem(f"prices.quotes.{typed}", message)


def _suggestion(typed: str, known: Mapping[str, str]) -> str:
    if near := nearest(typed, known.values()):
        return f'Did you mean "{near}"?'
    return "Choose from " + ", ".join(f'"{name}"' for name in known.values()) + "."
