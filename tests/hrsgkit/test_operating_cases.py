"""Operating cases, from the file to the report."""

import json
import shutil

import pytest
from pytest import approx

import hrsgkit
from tests.support import as_dict

FIRED = {"burner.outlet_temperature": "900 degC"}


def cases(*settings, hours=1000):
    return {
        "operating_case": [
            {"name": f"case {number}", "hours": hours, "set": each} for number, each in enumerate(settings, 1)
        ]
    }


def by_name(entries):
    return {entry["name"]: entry for entry in entries}


def failed(result):
    return [(check.code, check.operating_case) for check in result.checks if check.status == "fail"]


@pytest.fixture(scope="module")
def seasons(sized_starter):
    return sized_starter("seasons")


@pytest.fixture(scope="module")
def cogen(sized_starter):
    return sized_starter("cogen")


@pytest.fixture
def written(tmp_path, starter_folder):
    """The cogen starter with more text after it, and the number of that text's first line."""

    def written(more, change=("", "")):
        text = (starter_folder / "cogen.toml").read_text().replace(*change)
        (tmp_path / "case.toml").write_text(text + more)
        return tmp_path / "case.toml", text.count("\n") + 1

    return written


def test_each_case_is_the_rating_of_the_same_hardware_at_its_values(seasons):
    alone = seasons.case.replace({"operating_case": None})
    winter = {"site.ambient_temperature": "-5 degC", "gas.flow": "54 kg/s", "gas.temperature": "515 degC"}
    for name, values in (("winter", winter), ("fired", {"burner.steam_flow": "50 t/h"})):
        expected = as_dict(hrsgkit.rate(alone.replace(values)))["summary"]
        assert by_name(as_dict(seasons)["operating_cases"])[name]["summary"] == approx(expected)
    assert seasons.operating_cases["fired"].circuits["steam"].flow.m_as("t/h") == approx(50, rel=1e-5)
    assert seasons.burner is None
    assert not failed(seasons)


def test_a_saved_design_keeps_its_cases_and_its_money(seasons, tmp_path):
    seasons.case.save(tmp_path / "built.toml")
    again = hrsgkit.rate(hrsgkit.load(tmp_path / "built.toml"))
    assert [each.name for each in again.operating_cases] == ["base", "summer", "winter", "part load", "fired"]
    assert again.cost.installed == approx(seasons.cost.installed, rel=1e-8)
    assert again.economics.npv == approx(seasons.economics.npv, rel=1e-8)


def test_a_named_design_case_gets_the_targets(starter_case):
    case = starter_case("seasons").replace({"design.operating_case": "part load"})
    sized, balanced = hrsgkit.size(case), hrsgkit.balance(case)
    assert sized.operating_case == balanced.operating_case == "part load"
    assert sized.gas.flow.m_as("kg/s") == approx(38)
    assert balanced.sections["evaporator"].pinch.m == approx(12)
    assert sized.circuits[0].flow.m == approx(balanced.circuits[0].flow.m, rel=0.015)
    assert hrsgkit.rate(sized.case).cost.installed == approx(sized.cost.installed, rel=1e-8)


def test_a_balance_runs_the_other_cases_on_the_design_surface(starter_case):
    result = hrsgkit.balance(starter_case("seasons"))
    pinch = {each.name: each.sections["evaporator"].pinch.m for each in result.operating_cases}
    assert pinch["part load"] < pinch["base"] == approx(12)
    assert pinch["fired"] > pinch["base"]
    assert {"Duct burner", "Surfaces, with no banks"} <= {method.topic for method in result.methods}


def test_hardware_for_the_unfired_case_alone_overheats_when_fired_and_size_mends_it(cogen, starter_case):
    checks = hrsgkit.rate(cogen.case.replace(cases(FIRED))).checks
    assert ("tube_temperature", "case 1") in [
        (e.code, e.operating_case) for e in checks if e.status != "pass"
    ]
    sized = hrsgkit.size(starter_case("cogen").replace(cases(FIRED)))
    assert not failed(sized)
    assert sized.sections["superheater"].tube_material != cogen.sections["superheater"].tube_material
    assert sized.circuits[0].flow.m == approx(cogen.circuits[0].flow.m, rel=0.015)


def test_tubes_are_left_bare_where_the_fins_allowed_would_burn(starter_case):
    case = starter_case("cogen").replace({"bank.fin_material": "carbon steel"})
    sized = hrsgkit.size(case.replace(cases(FIRED)))
    assert sized.sections["superheater"].fin_type == "none"
    assert not failed(sized)


def test_walls_are_for_the_highest_pressure_of_any_case(starter_case):
    sized = hrsgkit.size(starter_case("cogen").replace(cases({"circuit.steam.pressure": "140 bar"})))
    highest = sized.operating_cases["case 1"].circuits["steam"].inlet_pressure.m_as("bar")
    for section in sized.sections:
        factor = 1.3 if section.kind == "economizer" else 1.1
        assert section.design_pressure_gauge.m == approx(factor * (highest - 1.01325))
        assert section.tube_wall >= section.min_wall
    assert not failed(sized)


@pytest.mark.parametrize("rule", ["asme", "en12952"])
def test_the_main_wall_is_that_of_the_worst_case_under_either_rule(starter_case, rule):
    hot_and_dry = cases({"burner.outlet_temperature": "620 degC"}, {"gas.temperature": "240 degC"})
    sized = hrsgkit.size(starter_case("cogen").replace(hot_and_dry | {"mechanical.wall_rule": rule}))
    for place, section in enumerate(sized.sections):
        needed = [each.sections[place].min_wall.m for each in sized.operating_cases]
        assert section.min_wall.m == approx(max(needed))
    assert not failed(sized)


def test_a_case_that_runs_dry_is_sized_for_and_reported(starter_case, tmp_path):
    sized = hrsgkit.size(starter_case("cogen").replace(cases({"gas.temperature": "240 degC"})))
    assert sized.operating_cases["case 1"].circuits["steam"].dry
    assert not failed(sized)
    sized.to_pdf(tmp_path / "sheet.pdf")


def test_the_back_pressure_limit_holds_in_the_case_with_most_gas(starter_case):
    case = starter_case("cogen").replace({"economics": None} | cases({"gas.flow": "75 kg/s"}))
    assert 20 < hrsgkit.size(case).operating_cases["case 1"].summary.gas_pressure_drop.m_as("mbar") <= 25


def test_a_case_keeps_its_own_fouling_and_the_file_does_not_take_it(starter_case):
    dirty = cases({"bank.gas_fouling": "0.002 m2*K/W"}) | {"design.operating_case": "case 1"}
    rated = hrsgkit.rate(hrsgkit.size(starter_case("cogen").replace(dirty)).case)
    assert rated.summary.duty > 1.005 * rated.operating_cases["case 1"].summary.duty


@pytest.mark.parametrize(
    "values",
    [
        {"burner.heat_input": "8 MW"},
        {"burner.outlet_temperature": "750 degC"},
        {"burner.steam_flow": "45 t/h"},
        {"bypass.steam_flow": "15 t/h"},
        {"section.superheater.spray": "outlet"},
        {"section.economizer.min_approach": "5 K"},
        {"section.economizer.min_inlet_temperature": "130 degC"},
    ],
    ids=lambda values: next(iter(values)),
)
def test_size_meets_the_balance_without_leaning_on_a_control(starter_case, values):
    sized = hrsgkit.size(starter_case("cogen").replace(values))
    assert not failed(sized)
    for got, target in zip(sized.sections, sized.balance.sections, strict=True):
        assert got.duty.m == approx(target.duty.m, rel=0.02)
    if sized.burner:
        assert sized.burner.heat_input.m == approx(sized.balance.burner.heat_input.m, rel=0.01)


def test_the_year_is_the_sum_of_its_cases(cogen):
    loads = {"gas.flow": "40 kg/s"}, {"burner.heat_input": "2 MW", "economics.fuel_price": "9 USD/GJ"}
    year = hrsgkit.rate(cogen.case.replace(cases(*loads, hours=3000))).economics
    parts = [hrsgkit.rate(cogen.case.replace(each | {"economics.hours": 3000})).economics for each in loads]
    assert year.hours == 6000
    for key in ("fuel_saving", "burner_fuel_cost", "back_pressure_cost", "pumping_cost"):
        assert getattr(year, key) == approx(sum(getattr(part, key) for part in parts))
    spent = year.burner_fuel_cost + year.back_pressure_cost + year.pumping_cost + year.upkeep_cost
    assert year.annual_saving == approx(year.fuel_saving - spent)
    assert "economics.hours is not used" in year.notes[0]


@pytest.mark.parametrize(("basis", "heating_value"), [("lhv", 50.0), ("hhv", 55.5)])
def test_burner_fuel_is_charged_on_the_basis_of_its_price(cogen, basis, heating_value):
    """Methane has 50.0 and 55.5 MJ/kg, and burns to 44.01/16.04 of its mass of CO₂."""
    terms = {"economics.heating_value": basis, "economics.carbon_price": "100 USD/t"}
    money = hrsgkit.rate(cogen.case.replace({"burner.heat_input": "10 MW"} | terms)).economics
    tonnes = 10 / 50.0 * 8000 * 3.6
    assert money.burner_fuel_cost == approx(tonnes * heating_value * 7, rel=2e-3)
    assert money.burner_carbon_dioxide.m_as("t") == approx(tonnes * 44.01 / 16.04, rel=2e-3)
    net_tonnes = (money.fuel_saving - money.burner_fuel_cost) / 7 / heating_value
    assert money.carbon_saving == approx(100 * net_tonnes * 44.01 / 16.04, rel=2e-3)


def test_the_bill_has_the_burner_and_damper_of_any_case(cogen):
    case = cogen.case.replace(cases({"burner.heat_input": "10 MW"}, {"bypass.share": "20 %"}))
    rates = {"prices.rates.burner": "123000 USD", "prices.rates.bypass_damper": "45000 USD"}
    cost = hrsgkit.rate(case.replace(rates)).cost
    assert cost.items["Duct burner"].cost == approx(123000)
    assert cost.items["Bypass damper and its stack"].cost == approx(45000)
    assert "Bypass damper and its stack" in set(cogen.cost.excluded) - set(cost.excluded)
    assert cost.drums[0].weight > cogen.cost.drums[0].weight


def test_an_operating_point_changes_neither_cost_nor_design_pressure(cogen):
    point = hrsgkit.rate(cogen.case, at={"gas.flow": "25 kg/s", "circuit.steam.pressure": "20 bar"})
    assert point.cost.installed == approx(cogen.cost.installed, rel=1e-8)
    assert point.sections[0].design_pressure_gauge.m == approx(cogen.sections[0].design_pressure_gauge.m)
    assert point.economics.fuel_saving < 0.6 * cogen.economics.fuel_saving
    above = hrsgkit.rate(cogen.case, at={"circuit.steam.pressure": "60 bar"})
    assert [check.status for check in above.checks if check.code == "design_pressure"] == ["warn"]
    assert (
        "without the duct burner" in hrsgkit.rate(cogen.case, at={"burner.heat_input": "2 MW"}).cost.notes[-1]
    )


def test_other_hardware_at_a_point_is_priced(cogen):
    longer = {"section.evaporator.bank.rows": 20}
    point = hrsgkit.rate(cogen.case, at=longer | {"gas.flow": "25 kg/s"})
    assert point.cost.installed == approx(hrsgkit.rate(cogen.case.replace(longer)).cost.installed)


def test_a_case_with_no_solution_fails_a_check_and_leaves_no_payback(cogen, tmp_path):
    result = hrsgkit.rate(cogen.case.replace(cases({"burner.heat_input": "500 MW"}, {})))
    assert failed(result) == [("no_solution", "case 1")]
    assert result.economics is None
    assert [each.name for each in result.operating_cases] == ["case 1", "case 2"]
    assert result.operating_case == "case 2"
    result.to_pdf(tmp_path / "sheet.pdf")


def test_a_failure_in_any_case_counts_under_strict(run, cogen):
    cogen.case.replace(cases(FIRED)).save("built.toml")
    done = run("rate", "built.toml", "--strict")
    assert done.status == 1
    assert "Tube temperature, superheater (case 1)" in " ".join(done.out.split())
    assert "Firing temperature" in done.out
    assert "case 1" in run("rate", "built.toml", "--json", "-").err


def test_a_setting_that_a_case_overrides_is_noted(run, tmp_path, starter_folder):
    shutil.copy(starter_folder / "seasons.toml", tmp_path)
    notes = json.loads(run("balance", "seasons.toml", "--set", "gas.flow=48 kg/s", "--json", "-").out)[
        "notes"
    ]
    assert [note.split('"')[1] for note in notes] == ["summer", "winter", "part load"]


def test_a_fouling_that_a_section_overrides_is_noted(starter_case):
    own = {"section.evaporator.bank.gas_fouling": "0.0002 m2*K/W"}
    case = starter_case("cogen").replace(own | cases({"bank.gas_fouling": "0.002 m2*K/W"}))
    (note,) = hrsgkit.balance(case).notes
    assert 'does not change "evaporator"' in note


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('"gas.flw" = "40 kg/s"', 'set.gas.flw: "flw" is not a key here. Did you mean'),
        ('"gas.flow" = "40 bar"', 'set.gas.flow: Found "40 bar"'),
        ('"section.evaporator.bank.rows" = 3', "not what is built"),
        ('bank.tube_od = "2 in"', "set.bank.tube_od: An operating case changes how the plant runs"),
        ('"economics.life" = 3', "not what is built"),
        ('"section.evaporator.spray" = "inlet"', "only a superheater has a spray"),
    ],
)
def test_a_mistake_is_placed_at_its_line_in_its_case(written, line, words):
    path, first = written(f'[[operating_case]]\nname = "winter"\n[operating_case.set]\n{line}\n')
    with pytest.raises(hrsgkit.InputError) as error:
        hrsgkit.load(path)
    assert f"case.toml:{first + 3}: operating_case.winter.set." in str(error.value)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (cases({}, {}, hours=4400), "add up to 8,800 hours"),
        (cases({}) | {"design.operating_case": "summer"}, 'no operating case "summer". Name "case 1"'),
        ({"operating_case": [{"name": "a"}, {"name": "a"}]}, "2 operating cases have this name"),
        ({"operating_case": [{"name": "base"}]}, "another name"),
    ],
)
def test_cases_that_do_not_fit_together_are_refused(starter_case, values, words):
    with pytest.raises(hrsgkit.InputError, match=words):
        starter_case("cogen").replace(values)


def test_nested_paths_merge_and_an_analysis_replaces(written):
    path, _ = written(
        '[[operating_case]]\nname = "air"\n'
        'set = { gas = { flow = "40 kg/s", composition = { N2 = 79, O2 = 21 } } }\n'
    )
    air = hrsgkit.balance(hrsgkit.load(path)).operating_cases["air"]
    assert (air.gas.flow.m, air.gas.temperature.m) == approx((40, 530))


def test_decimal_commas_in_a_case_survive_saving(written, tmp_path):
    more = '[[operating_case]]\nname = "low"\nset = { "gas.flow" = "40,125 kg/s" }\n'
    case = hrsgkit.load(written(more, ('"50 kg/s"', '"50,5 kg/s"'))[0])
    case.save(tmp_path / "saved.toml")
    for each in (case, case.replace({"title": "Again"}), hrsgkit.load(tmp_path / "saved.toml")):
        assert hrsgkit.balance(each).operating_cases["low"].gas.flow.m == approx(40.125)


def test_a_case_can_be_changed_by_path_and_can_put_the_burner_out(starter_case):
    case = starter_case("fired").replace(cases({"burner": "none", "gas.flow": "45 kg/s"}))
    result = hrsgkit.rate(case.replace({"operating_case.case 1.set.gas.flow": "30 kg/s"}))
    assert result.operating_cases["case 1"].burner is None
    assert result.operating_cases["case 1"].gas.flow.m == approx(30)
