"""The enquiry sheet: the duty and the rules of evaluation, with nothing of our own design or estimate."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from costing.displaced_fuel import displaced_fuel, uses_source_efficiency
from costing.draught import (
    back_pressure_loss,
    driver,
    has_draught_fan,
    loses_output,
    uses_source_power,
)
from sizing.case.case import CaseModel
from sizing.case.economics import Economics
from sizing.case.hardware import bank_defaults
from sizing.case.plant import Circuit
from sizing.checks.limits import (
    STEAM_FLOW_WINDOW,
    STEAM_TEMPERATURE_WINDOW,
    fluid_velocity_key,
    max_film_temperature,
)
from sizing.plant.source import stated_gas, stated_source
from sizing.units import Kind, Measure, Price, UnitSystem, figures
from templates.blocks import (
    Block,
    Chapter,
    Column,
    Document,
    Group,
    Line,
    Note,
    Paragraph,
    Row,
    Rows,
    SideBySide,
    Table,
    Title,
)
from templates.formatting import MISSING, fixed, formula, quantity, tonnes_an_hour
from templates.reports.enquiry_terms import OPEN, design_conditions, fuel_note, supply
from templates.reports.plant.deaerator import deaerator_inputs, feed_source
from templates.reports.source import Naming, fuel_rows, made_by, running_rows, source_note
from templates.specification import BANK_KEYS, SECTION_KEYS, Specification


def enquiry_document(enquiry: Specification, units: UnitSystem) -> Document:
    gas = stated_gas(enquiry.case)
    scope = (
        f"Enquiry for heat recovery from {quantity(gas.flow, Kind.MASS_FLOW, units)} of gas "
        f"at {quantity(gas.temperature, Kind.TEMPERATURE, units)}{made_by(stated_source(enquiry.case))}"
    )
    chapters = {
        "Duty": _duty,
        "Scope of supply and delivery": supply,
        "Code and design conditions": design_conditions,
        "Operating conditions": _conditions,
        "Limits": _limits,
        "Sections and fouling": _sections,
        "Guarantees required": _guarantees,
        "Data that a bid must give": _data,
        "How bids will be evaluated": _evaluation,
    }
    blocks: list[Block] = [Title(enquiry.title or "Enquiry", scope)]
    for place, (title, chapter) in enumerate(chapters.items(), 1):
        whole = 0.5 if chapter is _evaluation else Chapter.keep_whole  # or its prices end up on a page alone
        blocks.append(Chapter(f"{place}  {title}", chapter(enquiry, units), whole))
    kind = f"Enquiry · {units.upper()} units"
    return Document(enquiry.title, kind, enquiry.case.project, enquiry.version, blocks)


def condition_groups(cases: Sequence[CaseModel], hours: Sequence[float], units: UnitSystem) -> list[Group]:
    """The inputs of each operating case, which are the same for every bid. The tabulation repeats them."""
    rows = Rows(cases, units)
    burner, bypass = Rows([c.burner for c in cases], units), Rows([c.bypass for c in cases], units)
    sources = [stated_source(case) for case in cases]
    groups = [
        Group("Source", [*fuel_rows(sources, units), *running_rows(cases, sources, units)]),
        Group(
            "Gas",
            [
                Rows(hours, units).text("Operating hours", lambda h: figures(h) if h else None, "h a year"),
                rows.number("Gas flow", Kind.MASS_FLOW, lambda c: stated_gas(c).flow),
                rows.number("Gas inlet temperature", Kind.TEMPERATURE, lambda c: stated_gas(c).temperature),
                rows.number("Ambient temperature", Kind.TEMPERATURE, lambda c: c.site.ambient_temperature),
                rows.number("Ambient pressure", Kind.PRESSURE, lambda c: c.site.ambient_pressure),
                rows.exact("Casing heat loss", Kind.FRACTION, lambda c: c.gas.heat_loss),
                burner.number("Burner heat, on LHV", Kind.POWER, lambda b: b.heat_input),
                burner.number("Fire to a gas temperature", Kind.TEMPERATURE, lambda b: b.outlet_temperature),
                burner.number("Fire to a steam flow", Kind.MASS_FLOW, lambda b: b.steam_flow),
                bypass.exact("Gas bypassed", Kind.FRACTION, lambda b: b.share),
                bypass.number("Bypass to a steam flow", Kind.MASS_FLOW, lambda b: b.steam_flow),
            ],
        ),
    ]
    for place, circuit in enumerate(cases[0].circuit):
        own = Rows([case.circuit[place] for case in cases], units)
        in_loop = circuit.name == cases[0].value("loop.circuit")
        inlet = "Return, at the highest duty" if in_loop else "Inlet temperature"
        groups.append(
            Group(
                f"Circuit: {circuit.name}",
                [
                    own.text("Fluid", lambda c: c.liquid.description if c.liquid else None),
                    own.number("Maximum film temperature", Kind.TEMPERATURE, _max_film_temperature),
                    own.number("Outlet pressure", Kind.PRESSURE, lambda c: c.pressure),
                    own.number(inlet, Kind.TEMPERATURE, lambda c: c.inlet_temperature),
                    own.number("Required flow", Kind.MASS_FLOW, lambda c: c.flow),
                    own.exact("Blowdown", Kind.FRACTION, lambda c: c.blowdown or None),
                    own.number("Drum steam extraction", Kind.MASS_FLOW, lambda c: c.drum_extraction or None),
                    own.number("Spray water", Kind.TEMPERATURE, lambda c: c.spray_water_temperature),
                    own.text("Feedwater from", lambda c: feed_source(cases[0], c)),
                    own.text("Reheats the steam of", lambda c: ", ".join(c.steam_from + c.joined_by) or None),
                ],
            )
        )
    if any(case.deaerator for case in cases):
        groups.append(Group("Deaerator", deaerator_inputs(cases, units)))
    if cases[0].consumer:
        groups.append(_consumer(cases, units))
    return groups


def _consumer(cases: Sequence[CaseModel], units: UnitSystem) -> Group:
    rows, loops = Rows([case.consumer for case in cases], units), Rows([case.loop for case in cases], units)
    is_fuel = cases[0].value("consumer.kind") == "fuel_gas"
    analyses = [case.value("consumer.composition") if is_fuel else None for case in cases]
    return Group(
        f"Consumer: {'fuel gas' if is_fuel else 'water'}",
        [
            rows.number("Flow", Kind.MASS_FLOW, lambda c: c.flow),
            rows.number("Duty", Kind.POWER, lambda c: c.duty),
            rows.number("Inlet pressure", Kind.PRESSURE, lambda c: c.inlet_pressure),
            rows.number("Inlet temperature", Kind.TEMPERATURE, lambda c: c.inlet_temperature),
            rows.number("Pressure after letdown", Kind.PRESSURE, lambda c: c.delivery_pressure),
            rows.number("Delivery temperature", Kind.TEMPERATURE, lambda c: c.outlet_temperature),
            *(replace(row, label=f"{row.label}, by mole") for row in _analysis(analyses, units)),
            loops.number("Pipe, supply and return", Kind.LENGTH, lambda loop: loop.pipe_length),
        ],
    )


def source_notes(cases: Sequence[CaseModel]) -> list[Note]:
    """To go under `condition_groups`."""
    note = source_note(Naming.of(each) for each in map(stated_source, cases) if each)
    return [Note(note)] if note else []


def price_group(cases: Sequence[CaseModel], units: UnitSystem) -> Group:
    """The prices at which bids are evaluated, in each operating case."""
    rows = Rows([case.economics for case in cases], units)

    def price(label: str, kind: Kind, prices: Sequence[Price | None], system: UnitSystem = units) -> Row:
        unit = kind.unit(system)
        return Rows(prices, units).text(
            label,
            lambda p: f"{figures(unit.from_si(p.amount))} {p.currency}",
            unit.symbol.replace("/", "per "),
        )

    def own(label: str, kind: Kind, key: str) -> Row:
        return price(label, kind, [case.value(f"economics.{key}") for case in cases])

    def by_case(label: str, kind: Kind, get: Callable[[CaseModel, Economics], float | None]) -> Row:
        return Rows(cases, units).exact(label, kind, lambda c: get(c, c.economics) if c.economics else None)

    def in_words(label: str, get: Callable[[CaseModel, Economics], str | None]) -> Row:
        return Rows(cases, units).text(label, lambda c: get(c, c.economics) if c.economics else None)

    output = "Engine output" if driver(cases[0]) == "engine" else "Gas turbine output"
    steam = []
    for name in dict.fromkeys(name for c in cases if c.economics for name in c.economics.steam):
        values = [case.economics.steam.get(name) if case.economics else None for case in cases]
        steam += [
            price(f"Heat of {name}", Kind.ENERGY_PRICE, [v.heat_price if v else None for v in values]),
            price(f"Steam of {name}", Kind.MASS_PRICE, [v.mass_price if v else None for v in values]),
            Rows(values, units).text(f"Steam of {name}", lambda v: "as power" if v.as_power else None),
        ]
    return Group(
        "Prices",
        [
            own("Fuel displaced", Kind.ENERGY_PRICE, "fuel_price"),
            by_case(
                "Displaced boiler's efficiency",
                Kind.FRACTION,
                lambda c, e: None if uses_source_efficiency(c, e) else e.displaced_boiler_efficiency,
            ),
            in_words(
                "Displaced boiler's efficiency",
                lambda c, e: "its own, with the bid" if uses_source_efficiency(c, e) else None,
            ),
            rows.text("Basis of fuel and efficiency", lambda e: e.heating_value.upper()),
            *steam,
            own("Burner fuel", Kind.ENERGY_PRICE, "burner_fuel_price"),
            own("Carbon dioxide", Kind.MASS_PRICE, "carbon_price"),
            in_words("Carbon of", lambda c, e: displaced_fuel(c, e).name if e.carbon_price else None),
            price("Power", Kind.ENERGY_PRICE, [case.value("economics.power_price") for case in cases], "si"),
            rows.exact(output, Kind.SHAFT_POWER, lambda e: e.turbine_power),
            in_words(output, lambda c, e: "the source's" if uses_source_power(c, e) else None),
            by_case(
                "Output lost for each " + ("10 mbar" if units == "si" else "4.015 in WC"),
                Kind.FRACTION,
                lambda c, e: back_pressure_loss(c, e) if loses_output(c, e) else None,
            ),
            in_words("Boiler's fan", lambda c, e: f"{e.draught_fan} draught" if has_draught_fan(c) else None),
            by_case(
                "Fan efficiency", Kind.FRACTION, lambda c, e: e.fan_efficiency if has_draught_fan(c) else None
            ),
            rows.exact("Pump efficiency", Kind.FRACTION, lambda e: e.pump_efficiency),
        ],
    )


def discounting(economics: Economics) -> str:
    """The terms of the present worths, in sentences."""

    def percent(share: float) -> str:
        return f"{figures(100 * share)} %"

    sentences = [
        f"Present worths are over {economics.life} years at {percent(economics.discount_rate)} a year, in "
        f"real terms. A year's upkeep is {percent(economics.upkeep)} of the adjusted price."
    ]
    rises = {name: getattr(economics, f"{name}_escalation") for name in ("fuel", "power", "carbon", "upkeep")}
    if told := [f"{name} {percent(rise)}" for name, rise in rises.items() if rise]:
        sentences.append(f"Yearly rises over inflation: {', '.join(told)}.")
    if economics.tax_rate:
        sentences.append(f"Tax is {percent(economics.tax_rate)}; depreciation: {economics.depreciation}.")
    return " ".join(sentences)


def _duty(enquiry: Specification, units: UnitSystem) -> list[Block]:
    circuits = [each for each in enquiry.balance.circuits if each.name != enquiry.case.value("loop.circuit")]
    if not circuits:
        return _loop_duty(enquiry, units)
    rows = Rows(circuits, units)
    hourly = [rows.text("", lambda c: tonnes_an_hour(c.flow), "t/h", True)] if units == "si" else []
    group = Group(
        "",
        [
            rows.number("Outlet flow", Kind.MASS_FLOW, lambda c: c.flow, True),
            *hourly,
            rows.number("Outlet temperature", Kind.TEMPERATURE, lambda c: c.outlet_temperature, True),
            rows.number("Outlet pressure", Kind.PRESSURE, lambda c: c.pressure),
            rows.number("Inlet temperature", Kind.TEMPERATURE, lambda c: c.inlet_temperature),
            rows.number("Heat absorbed", Kind.POWER, lambda c: c.duty),
        ],
    )
    where = f'in case "{enquiry.cases[0].name}"' if enquiry.cases[1:] else "at the design conditions"
    note = f"Required {where}, with the fouling of part 6."
    if enquiry.cases[1:] and any(section.spray for section in enquiry.case.tube_sections):
        note += " A circuit with a spray must hold its outlet temperature in the other cases too."
    if enquiry.case.deaerator is not None:
        note += (
            " Steam flows are for export: what is left once the deaerator has its steam. The deaerator and "
            "its storage tank are part of the supply."
        )
    return [SideBySide([c.name for c in circuits], [group]), Note(note), *_loop_duty(enquiry, units)]


def _loop_duty(enquiry: Specification, units: UnitSystem) -> list[Block]:
    if (loop := enquiry.case.loop) is None:
        return []
    rows = Rows([each.loop for each in enquiry.cases], units)
    group = Group(
        f"Stack exchanger, circuit {loop.circuit}",
        [
            rows.number("Heat absorbed", Kind.POWER, lambda n: n.duty, True),
            rows.number("Heat to the consumer", Kind.POWER, lambda n: n.consumer_duty),
            rows.number("Flow in the loop", Kind.MASS_FLOW, lambda n: n.flow),
            rows.number("Inlet temperature", Kind.TEMPERATURE, lambda n: n.return_temperature),
            rows.number("Outlet temperature", Kind.TEMPERATURE, lambda n: n.supply_temperature, True),
        ],
    )
    note = (
        "Required in every case, with the fouling of part 6. A fan draws from the stack only the gas that "
        "holds the outlet temperature, and returns it. The pump's flow is the same in every case, and the "
        "heat absorbed includes what the pipes lose."
    )
    return [SideBySide([each.name for each in enquiry.cases], [group]), Note(note)]


def _conditions(enquiry: Specification, units: UnitSystem) -> list[Block]:
    cases = [each.case for each in enquiry.cases]
    source, gas, *circuits = condition_groups(cases, [each.hours for each in enquiry.cases], units)
    rows = Rows([case.gas for case in cases], units)
    basis = enquiry.case.gas.basis
    analyses = [stated_gas(case).composition for case in cases]
    is_derived = any(case.gas.composition is None for case in cases)
    analysis = [
        *(_derived_analysis if is_derived else _analysis)(analyses, units),
        rows.text("Basis", lambda g: None if all(c.gas.basis == basis for c in cases) else g.basis),
        rows.text("SO₂", lambda g: None if g.so2 is None else figures(1e6 * g.so2), "ppm"),
        rows.number("Dust", Kind.CONCENTRATION, lambda g: g.dust),
        rows.number("Fuel burnt upstream", Kind.MASS_FLOW, lambda g: g.fuel.flow if g.fuel else None),
        rows.text(
            "Sulphur in it, by mass", lambda g: figures(1e6 * g.fuel.sulphur) if g.fuel else None, "ppm"
        ),
    ]
    fired = [case.burner.fuel if case.burner else None for case in cases]
    fuel = list(_analysis([each if isinstance(each, dict) else None for each in fired], units))
    is_named = any(isinstance(each, str) for each in fired)
    if is_named:
        fuel.append(Rows(fired, units).text("Name", lambda each: each if isinstance(each, str) else None))
    wet = Group(f"Wet gas, by {basis}{', derived from the source' * is_derived}", analysis)
    groups = [source, gas, wet, Group("Burner fuel" + ", by mole" * (not is_named), fuel), *circuits]
    return [
        SideBySide([each.name for each in enquiry.cases], groups),
        *source_notes(cases),
        *fuel_note(enquiry),
    ]


def _derived_analysis(analyses: Sequence[dict[str, float]], units: UnitSystem) -> Iterator[Row]:
    """Rounded as estimates are, with the fuel's sulphur in ppm so that a trace of it is not lost."""
    rows = Rows(analyses, units)

    def share(name: str) -> Row:
        if name == "SO2":
            return rows.text("SO₂ from the fuel", lambda a: figures(1e6 * a.get(name, 0.0), 3), "ppm")
        return rows.text(formula(name), lambda a: fixed(100 * a.get(name, 0.0), 2), "%")

    return map(share, dict.fromkeys(name for each in analyses for name in each))


def _analysis(analyses: Sequence[dict[str, float] | None], units: UnitSystem) -> Iterator[Row]:
    for name in dict.fromkeys(name for each in analyses for name in each or ()):
        shares = [None if each is None else each.get(name, 0.0) for each in analyses]
        yield Rows(shares, units).exact(formula(name), Kind.FRACTION, float)


def _limits(enquiry: Specification, units: UnitSystem) -> list[Block]:
    cases = [each.case for each in enquiry.cases]
    rows, drop = Rows(cases, units), Kind.GAS_PRESSURE_DROP
    burner = Rows([case.burner for case in cases], units)
    limits = [
        rows.number("Maximum gas pressure drop", drop, lambda c: c.gas.max_pressure_drop),
        rows.number("Drop outside the banks, included", drop, lambda c: c.gas.other_pressure_drop or None),
        rows.number("Minimum stack temperature", Kind.TEMPERATURE, lambda c: c.gas.min_stack_temperature),
        rows.exact("Minimum dew-point margin", Kind.TEMPERATURE_DIFFERENCE, lambda c: c.gas.dew_point_margin),
        rows.number("Maximum gas velocity", Kind.VELOCITY, lambda c: c.design.max_gas_velocity),
        rows.number(
            "Maximum water velocity",
            Kind.VELOCITY,
            lambda c: c.design.max_water_velocity if c.holds_water else None,
        ),
        rows.number(
            "Maximum steam velocity",
            Kind.VELOCITY,
            lambda c: c.design.max_steam_velocity if any(s.superheats for s in c.tube_sections) else None,
        ),
        rows.number("Maximum oil velocity", Kind.VELOCITY, lambda c: _max_velocity(c, "oil")),
        rows.number("Maximum glycol velocity", Kind.VELOCITY, lambda c: _max_velocity(c, "glycol")),
        burner.number("Maximum firing temperature", Kind.TEMPERATURE, lambda b: b.max_temperature),
        burner.number("Maximum heat flux inside the tubes", Kind.HEAT_FLUX, lambda b: b.max_heat_flux),
        burner.exact("Minimum oxygen after firing", Kind.FRACTION, lambda b: b.min_oxygen),
    ]
    blocks: list[Block] = [SideBySide([each.name for each in enquiry.cases], [Group("", limits)])]
    if enquiry.has_loop_behind_boiler and enquiry.case.gas.max_pressure_drop:
        blocks.append(
            Note("The limit on the gas pressure drop leaves out the stack exchanger, which has a fan.")
        )
    return blocks


def _sections(enquiry: Specification, units: UnitSystem) -> list[Block]:
    def text(value: float | None, kind: Kind) -> str:
        return MISSING if value is None else figures(kind.unit(units).from_si(value), 3)

    fouling = Kind.RESISTANCE.unit(units).symbol
    columns = [
        Column("Section, in gas order", 2),
        Column("Circuit", 1),
        Column("Controls", 1.3),
        Column("Gas-side fouling", 1.3, "right", fouling),
        Column("Tube-side fouling", 1.3, "right", fouling),
        Column("Max. tube-side Δp", 1.4, "right", Kind.FLUID_PRESSURE_DROP.unit(units).symbol),
    ]
    lines, design = [], {}
    for each in enquiry.cases:
        for section in each.case.tube_sections:
            bank = each.case.bank_spec(section).over(bank_defaults(each.case, section))
            cells = [
                section.circuit,
                ", ".join([*([f"{section.spray} spray"] if section.spray else []), *section.valves])
                or MISSING,
                text(bank.gas_fouling, Kind.RESISTANCE),
                text(bank.tube_fouling, Kind.RESISTANCE),
                text(section.max_fluid_pressure_drop, Kind.FLUID_PRESSURE_DROP),
            ]
            if section.name not in design:
                design[section.name] = cells
                lines.append(Line([section.name, *cells]))
            elif cells != design[section.name]:
                lines.append(Line([f'{section.name}, in case "{each.name}"', *cells]))
    note = (
        "Gas-side fouling is on the total outside area, and tube-side fouling on the inside area. "
        "A bidder may divide the surface otherwise, and then names each section's kind and circuit."
    )
    case = enquiry.case
    for section in case.tube_sections:
        spec = case.bank_spec(section)
        if spec.performance_factor not in (None, 1):
            note += f" U of {section.name} is to be multiplied by {spec.performance_factor:g}."
        if spec.gas_leakage:
            note += f" {100 * spec.gas_leakage:g} % of the gas is taken to pass round {section.name}."
    if (place := case.burner_place) is not None:
        behind = case.tube_sections[case.banks_ahead_of_burner].name
        length = quantity(case.section[place].casing_length, Kind.LENGTH, units)
        note += f' The burner stands ahead of "{behind}", in a firing duct {length} long.'
    return [Table(columns, lines), Note(note), *_recirculation(enquiry, units), *_catalysts(case, units)]


def _recirculation(enquiry: Specification, units: UnitSystem) -> list[Block]:
    """Warmer water needs more surface, so a bidder must know the setting."""
    settings = []
    for place, section in enumerate(enquiry.case.tube_sections):
        own = Rows([each.case.tube_sections[place] for each in enquiry.cases], units)
        if any(s.min_inlet_temperature or s.recirculation for s in own.records if s):
            name = section.name
            settings += [
                own.number(f"Minimum inlet, {name}", Kind.TEMPERATURE, lambda s: s.min_inlet_temperature),
                own.exact(f"Returned over feed, {name}", Kind.NUMBER, lambda s: s.recirculation),
            ]
    if not settings:
        return []
    note = (
        "The section's own outlet is returned to its inlet, and bids are rated so. The recirculation pump "
        "and its valve are part of the supply."
    )
    return [SideBySide([each.name for each in enquiry.cases], [Group("", settings)]), Note(note)]


def _catalysts(case: CaseModel, units: UnitSystem) -> list[Block]:
    if not case.catalysts:
        return []
    rows, names = Rows(case.catalysts, units), [each.name for each in case.section]
    behind = dict(zip(names, ["the gas inlet", *names], strict=False))
    figures = [
        rows.text("Duty", lambda c: c.usual.words),
        rows.text("Stands behind", lambda c: behind[c.name]),
        rows.number("Minimum gas temperature", Kind.TEMPERATURE, lambda c: c.window[0]),
        rows.number("Maximum gas temperature", Kind.TEMPERATURE, lambda c: c.window[1]),
        rows.number("Gas pressure drop", Kind.GAS_PRESSURE_DROP, lambda c: c.design_pressure_drop),
        rows.number("Length of its cavity", Kind.LENGTH, lambda c: c.casing_length),
    ]
    note = (
        "The gas must be inside each window in every case: the bidder divides the surface to suit. Each "
        "pressure drop counts toward the limit and the guarantee. The catalysts and their cavities are part "
        "of the supply."
    )
    return [SideBySide([each.name for each in case.catalysts], [Group("", figures)]), Note(note)]


def _guarantees(enquiry: Specification, units: UnitSystem) -> list[Block]:
    lines = []
    for circuit in enquiry.balance.circuits:
        if circuit.name in enquiry.guaranteed_flows:
            lines.append([f"Minimum flow, {circuit.name}", quantity(circuit.flow, Kind.MASS_FLOW, units)])
        if circuit.name in enquiry.guaranteed_temperatures:
            wanted = quantity(circuit.outlet_temperature, Kind.TEMPERATURE, units)
            lines.append([f"Minimum outlet temperature, {circuit.name}", wanted])
    most = enquiry.case.gas.max_pressure_drop
    limit = "no limit" if most is None else Measure(most, Kind.GAS_PRESSURE_DROP).text(units)
    is_beside = enquiry.has_loop_behind_boiler
    if enquiry.asks_for_duty:
        lines.append(["Minimum heat absorbed", OPEN])
    lines.append([f"Maximum gas temperature leaving {enquiry.last_surface}", OPEN])
    lines.append(["Maximum gas pressure drop" + ", boiler" * is_beside, limit])
    if is_beside:
        lines.append(["Maximum gas pressure drop, stack exchanger", OPEN])
    lines += ([f"Maximum tube-side pressure drop, {name}", OPEN] for name in enquiry.pumped_circuits)
    columns = [Column("Quantity", 2.4), Column("Required", 1), Column("Guaranteed by the bidder", 1.5)]
    blocks: list[Block] = [Table(columns, [Line([*line, ""]) for line in lines])]
    if enquiry.cases[1:]:
        note = (
            f'These are for case "{enquiry.cases[0].name}". Guarantees for the other cases are checked too.'
        )
        blocks.append(Note(note))
    return blocks


def _data(enquiry: Specification, units: UnitSystem) -> list[Block]:
    lines = [
        Line(["Company, and price with its currency", "", "vendor, price"]),
        Line(["Quotation's number, and delivery time", "", "reference, delivery"]),
        Line(["Scope left out, with its price or else by name", "", "adjustments, exclusions"]),
        Line(["The guarantees of part 7", "", "guarantee"]),
        Line(["Total outside area, fins included", "m²" if units == "si" else "ft²", "area"]),
        *(
            Line([words, si if units == "si" else us, key])
            for key, words, si, us in (*BANK_KEYS, *SECTION_KEYS)
        ),
    ]
    columns = [Column("Item", 3), Column("Unit", 0.7), Column("Key in the bid file", 1.4)]
    note = (
        "Give the tubes and fins of every section. Any usual unit will do, if it is written with its figure. "
        "State the code and the design conditions of part 3 in the quotation itself."
    )
    note += " An evaporator needs no number of paths." * bool(enquiry.guaranteed_flows)
    return [Table(columns, lines), Note(note)]


def _evaluation(enquiry: Specification, units: UnitSystem) -> list[Block]:
    short = figures(-100 * STEAM_FLOW_WINDOW[0])
    within = Measure(STEAM_TEMPERATURE_WINDOW, Kind.TEMPERATURE_DIFFERENCE).text(units)
    met = f"with a steam flow up to {short} % short, and a steam temperature within {within}"
    if not enquiry.makes_steam:
        met = f"if it is no more than {short} % short"
    ranking = "Bids are ranked by their price, plus adjustments for missing scope"
    ranking += (
        "."
        if enquiry.case.economics is None
        else ", plus the present worth of back-pressure, fuel, pumping and upkeep, less that of the heat "
        "delivered. These follow from the predicted performance, and not from the guarantees."
    )
    blocks: list[Block] = [
        Paragraph(
            "Each bid's hardware is rated on the conditions and fouling of this sheet, in every operating "
            "case, and checked for tube wall, metal temperature and dew point. A guarantee fails if it is "
            "still missed with the gas-side coefficient 15 % higher and the friction 15 % lower than "
            "predicted. A bid with no hardware is ranked on its guarantees and marked as unverified.",
            lead="Performance.",
        ),
        Paragraph(
            f"The duty is met {met}. A limit on the gas pressure drop has no tolerance.",
            lead="Tolerances.",
        ),
        Paragraph(ranking, lead="Evaluated cost."),
    ]
    if (loop := enquiry.case.loop) is not None:
        text = (
            "Every stack exchanger is rated with the same pump, pipes, ducts and consumer's exchanger. "
            "One that cools its gas further draws less of it, and is charged less for its fan, at an "
            f"efficiency of {figures(100 * loop.fan_efficiency)} %."
        )
        blocks.append(Paragraph(text, lead="The loop."))
    if (economics := enquiry.case.economics) is None or not enquiry.case.enquiry.show_prices:
        return blocks
    blocks.append(
        Paragraph(f"Sums are compared in {economics.currency}. {discounting(economics)}", lead="Terms.")
    )
    prices = price_group([each.case for each in enquiry.cases], units)
    return [*blocks, SideBySide([each.name for each in enquiry.cases], [prices])]


def _max_film_temperature(circuit: Circuit) -> float | None:
    return max_film_temperature(circuit, circuit.liquid).temperature if circuit.liquid else None


def _max_velocity(case: CaseModel, family: str) -> float | None:
    """None for a plant with no such liquid."""
    for section in case.tube_sections:
        if (liquid := case.section_circuit(section).liquid) and liquid.family == family:
            return float(getattr(case.design, fluid_velocity_key(case, section)))
    return None
