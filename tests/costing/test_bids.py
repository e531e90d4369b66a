"""Bids compared. Expected sums are worked by hand from the rated quantities."""

import json
import pickle

import pytest
from pytest import approx

import hrsgkit
from templates.starters import starters
from tests.support import comparison_record

STARTER = starters()["bids"]
NORTH, SOUTH, WEST = (STARTER.companions[f"bid-{name}.toml"] for name in ("north", "south", "west"))
# One case of 8,000 hours, and a bid in dollars with no adjustment.
ENQUIRY = (
    STARTER.text[: STARTER.text.index("[[operating_case]]")]
    + STARTER.text[STARTER.text.rindex("[economics]") :]
)
HARDWARE = NORTH[NORTH.index("[bank]") :]
ANNUITY = (1 - 1.08**-20) / 0.08


def offer(
    vendor="A", price="2000000 USD", guarantee='flow = { steam = "23 t/h" }', more="", hardware=HARDWARE
):
    head = f'format = 1\n[bid]\nvendor = "{vendor}"\nprice = "{price}"'
    return f"{head}\n{more}\n[bid.guarantee]\n{guarantee}\n{hardware}"


@pytest.fixture
def compare(tmp_path):
    def compare(*bids, enquiry=ENQUIRY, values=None):
        (tmp_path / "enquiry.toml").write_text(enquiry, encoding="utf-8")
        files = [tmp_path / f"bid{place}.toml" for place in range(len(bids))]
        for file, text in zip(files, bids, strict=True):
            file.write_text(text, encoding="utf-8")
        return hrsgkit.compare(hrsgkit.load(tmp_path / "enquiry.toml").replace(values or {}), files)

    return compare


def statuses(bid, code):
    return [check.status for check in bid.checks if check.code == code]


def test_the_evaluated_cost_by_hand(compare):
    bid = compare(offer(more='adjustments = { Stack = "100000 USD" }')).to_dict()["bids"][0]
    steam = bid["circuits"][0]
    heat = steam["useful_heat_kW"] / 0.83 * 8000 * 3600 / 1e6 * 7
    lost = 15_000 * 0.0045 * bid["summary"]["gas_pressure_drop_Pa"] / 1000 * 8000 * 0.09
    lift = (steam["inlet_pressure_bar"] - 45) * 100
    pumping = steam["inlet_flow_kg_s"] / 957 * lift / 0.7 * 8000 * 0.09  # 957 kg/m³ at 105 °C and 46 bar
    assert bid["present_worths"]["pumping"] == approx(pumping * ANNUITY, rel=2e-3)
    assert bid["evaluated_cost"] == approx(2.1e6 + ANNUITY * (lost + pumping + 0.02 * 2.1e6 - heat), rel=1e-6)


def test_a_bid_is_rated_as_rate_would(compare, tmp_path):
    bid = compare(offer()).bids["A"]
    built = ENQUIRY.replace("[bank]\n", HARDWARE[: HARDWARE.index("[[section]]")])
    banks = [line for line in HARDWARE.splitlines() if line.startswith("bank =")]
    for name, bank in zip(("superheater", "evaporator", "economizer"), banks, strict=True):
        built = built.replace(f'kind = "{name}"', f'kind = "{name}"\n{bank}')
    (tmp_path / "built.toml").write_text(built, encoding="utf-8")
    rated = hrsgkit.rate(hrsgkit.load(tmp_path / "built.toml"))
    assert bid.summary.duty == rated.summary.duty
    assert bid.estimate == approx(rated.cost.equipment)
    assert bid.ua.m == approx(sum(section.duty.m / section.lmtd.m for section in rated.sections))


def test_tax_and_escalation(compare):
    values = {
        "economics.tax_rate": "25 %",
        "economics.fuel_escalation": "2 %",
        "economics.depreciation": "straight-line",
    }
    plain, taxed = (compare(offer(), values=each).bids[0].present_worths for each in ({}, values))
    growing = (1 - (1.02 / 1.08) ** 20) / (0.08 - 0.02)
    assert taxed["steam"] == approx(plain["steam"] / ANNUITY * growing * 0.75)
    assert taxed["depreciation"] == approx(-0.25 * 2e6 / 20 * ANNUITY)


def test_steam_at_its_own_price(compare):
    bid = compare(offer(), values={"economics.steam.steam.mass_price": "20 USD/t"}).bids[0]
    assert bid.present_worths["steam"] == approx(-bid.circuits[0].flow.m_as("t/h") * 8000 * 20 * ANNUITY)


def test_another_currency_and_year(compare):
    values = {"prices.index_values": {"2024": 100, "2026": 110}}
    bid = compare(offer(price="1840000 EUR", more="year = 2024"), values=values).bids[0]
    assert bid.price == approx(1_840_000 / 0.92 * 1.1)


def test_a_shortfall_fails_only_beyond_the_methods_uncertainty(compare):
    banks = (
        compare(offer()).bids[0].summary.gas_pressure_drop.m - 4
    )  # the enquiry's own 4 mbar is no friction
    bids = [
        offer(name, guarantee=f'gas_pressure_drop = "{4 + share * banks:.4f} mbar"')
        for name, share in (("pass", 1.01), ("warn", 0.88), ("fail", 0.82))
    ]
    for bid in compare(*bids).bids:
        assert statuses(bid, "guarantee_shortfall") == [bid.name]


def test_a_cheap_bid_that_fails_is_not_recommended(compare):
    result = compare(offer("Bold", "1000000 USD", 'flow = { steam = "27 t/h" }'), offer("Sound"))
    assert [(bid.name, bid.rank) for bid in result.bids] == [("Bold", 1), ("Sound", 2)]
    assert (result.bids[0].standing, result.recommended) == ("fails", "Sound")
    assert "FAILS" in result.verdict and "Sound" in result.verdict
    assert result.bids[1].above_lowest == approx(1e6 * (1 + 0.02 * ANNUITY))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"gas.max_pressure_drop": "10 mbar"}, "pressure drop"),
        ({"section.superheater.outlet_temperature": "350 degC"}, "outlet temperature"),
        ({"section.evaporator.pinch": "1 K", "section.economizer.approach": "1 K"}, "flow"),
    ],
)
def test_a_bid_is_held_to_the_enquiry(compare, values, words):
    checks = compare(offer(), values=values).bids[0].checks
    assert any(
        words in each.message for each in checks if (each.code, each.status) == ("meets_enquiry", "fail")
    )


def test_a_thin_wall_fails_whatever_stress_the_bid_claims(compare):
    thin = HARDWARE.replace(
        '"2.8 mm"', '"1.0 mm"\nallowable_stress = "900 MPa"\ncorrosion_allowance = "0 mm"'
    )
    assert "fail" in statuses(compare(offer(hardware=thin)).bids[0], "wall_thickness")


@pytest.mark.parametrize(("allowance", "status"), [(None, "warn"), ("0.5 mm", "fail")])
def test_only_the_enquirys_own_corrosion_allowance_fails_a_bid(compare, allowance, status):
    # At 100 bar(g) and 85.5 MPa, the code needs 2.30 mm of a 38.1 mm tube.
    values = {"bank.corrosion_allowance": allowance, "section.economizer.design_pressure": "100 barg"}
    bid = compare(offer(hardware=HARDWARE.replace('"2.8 mm"', '"2.6 mm"')), values=values).bids[0]
    assert statuses(bid, "wall_thickness")[-1] == status


@pytest.mark.parametrize("stated", [True, False])
def test_no_bidder_gains_by_its_assumptions(compare, stated):
    kind = 'gas_fouling = 0\ntube_fouling = 0\nmethod = "kern"\nfin_conductivity = "400 W/(m*K)"\nlayout'
    kind = kind.replace("= 0", '= "0 m2*K/W"')
    values = {} if stated else dict.fromkeys(("bank.gas_fouling", "bank.tube_fouling", "bank.method"))
    bids = compare(offer(), offer("B", hardware=HARDWARE.replace("layout", kind)), values=values).bids
    assert [bid.rank for bid in bids] == [1, 1]
    assert bids["B"].sections[1].gas_fouling.m == approx(0.00018)
    assert any("escoa, not its own kern" in note for note in bids["B"].notes)


OPEN_FOULING = dict.fromkeys(("bank.gas_fouling", "bank.tube_fouling"))
CLEAN = HARDWARE.replace("layout", 'gas_fouling = "0 m2*K/W"\ntube_fouling = "0 m2*K/W"\nlayout')


def test_no_stated_fouling_moves_a_cost(compare):
    alone = compare(offer(), values=OPEN_FOULING).bids["A"].evaluated_cost
    for bids in ([offer(hardware=CLEAN)], [offer(), offer("B", hardware=CLEAN)]):
        assert compare(*bids, values=OPEN_FOULING).bids["A"].evaluated_cost == alone


def test_a_guarantee_has_its_own_fouling_only_if_the_enquiry_states_none(compare):
    def status(hardware, values):
        bid = compare(offer(guarantee=promise, hardware=hardware), values=values).bids[0]
        return statuses(bid, "guarantee_shortfall")

    # Just over what the hardware makes at best with the enquiry's fouling.
    best = comparison_record(compare(offer())).bids[0].figures[0].at_best
    promise = f'flow = {{ steam = "{1.001 * best} kg/s" }}'
    assert status(CLEAN, {}) == status(HARDWARE, OPEN_FOULING) == ["fail"]
    assert status(CLEAN, OPEN_FOULING) == ["warn"]


def test_no_bid_sets_its_own_performance_factor_or_leakage(compare):
    flattering = HARDWARE.replace("layout", 'performance_factor = 1.3\ngas_leakage = "0 %"\nlayout')
    costs = []
    for values in ({}, {"bank.performance_factor": 0.9}):
        found = compare(offer(), offer("B", hardware=flattering), values=values)
        assert found.bids["B"].evaluated_cost == found.bids["A"].evaluated_cost
        assert "not its own 1.3" in json.dumps(found.to_dict())
        costs.append(found.bids["A"].evaluated_cost)
    assert costs[1] > costs[0]


def test_splitting_a_section_changes_little(compare):
    split = HARDWARE.replace(
        "bank = { rows = 18 }",
        'bank = { rows = 9 }\n[[section]]\nname = "second"\nkind = "evaporator"\nbank = { rows = 9 }',
    )
    bids = compare(offer(), offer("B", hardware=split)).bids
    assert len(bids["B"].sections) == 4
    assert bids["B"].summary.duty.m == approx(bids["A"].summary.duty.m, rel=2e-3)


def test_the_enquirys_spray_goes_to_a_renamed_superheater(compare):
    renamed = HARDWARE.replace('name = "superheater"', 'name = "SH1"\nkind = "superheater"')
    values = {"section.superheater.spray": "outlet", "section.superheater.outlet_temperature": "380 degC"}
    steam = compare(offer(hardware=renamed), values=values).bids[0].circuits[0]
    assert steam.outlet_temperature.m == approx(380, abs=0.05)


def test_a_bid_with_no_hardware_is_ranked_on_its_word(compare):
    result = compare(WEST)
    bid = result.bids["West"]
    assert (bid.verified, bid.standing, bid.estimate, result.recommended) == (False, "unverified", None, None)
    # Steam tables: 3205.6 kJ/kg at 45 bar and 400 °C, and 443.5 kJ/kg at 105 °C.
    heat = 24.2 / 3.6 * (3205.6 - 443.5) / 0.83 * 8000 * 3600 / 1e6 * 7
    assert bid.present_worths["steam"] == approx(-heat * ANNUITY, rel=5e-4)
    assert bid.present_worths["back_pressure"] == approx(15_000 * 0.0045 * 1.8 * 8000 * 0.09 * ANNUITY)


def test_a_bypass_is_a_ceiling_for_every_bid(compare):
    low, high = (
        compare(NORTH, WEST, enquiry=STARTER.text, values={"bypass.steam_flow": f"{each} t/h"})
        for each in (22, 30)
    )
    assert [bid.circuits[0].flow.m_as("t/h") for bid in low.bids] == approx([22, 22], rel=1e-4)
    assert low.bids["West"].present_worths["pumping"] > low.bids["North"].present_worths["pumping"]
    assert "fails" not in {low.bids["North"].standing, high.bids["North"].standing}


def test_a_duty_and_an_area_are_enough(compare):
    bids = [
        offer(area, guarantee='duty = "18 MW"', more=f'area = "{area}"', hardware="")
        for area in ("900 m2", "9000 m2")
    ]
    thin, ample = (compare(*bids).bids[name] for name in ("900 m2", "9000 m2"))
    assert ample.summary.duty.m_as("MW") == approx(18)
    assert (statuses(thin, "guarantee_shortfall"), statuses(ample, "guarantee_shortfall")) == (
        ["warn"],
        ["pass"],
    )


def test_operating_cases_have_their_own_hours_and_guarantees(compare):
    bid = compare(NORTH.replace("18.8 t/h", "22 t/h"), enquiry=STARTER.text).bids[0]
    assert {check.operating_case for check in bid.checks if check.status == "fail"} == {"part load"}
    heat = sum(case.circuits[0].useful_heat.m * case.hours for case in bid.operating_cases)
    assert [case.hours for case in bid.operating_cases] == [6000, 2000]
    assert bid.present_worths["steam"] == approx(-heat / 0.83 * 3600 / 1e6 * 7 * ANNUITY)


def test_the_winner_changes_where_it_is_said_to(compare):
    bids = offer(), offer("Small", "1700000 USD", hardware=HARDWARE.replace("rows = 18", "rows = 13"))
    fuel, power = compare(*bids).sensitivities
    assert (fuel.winner_below, fuel.high_factor, power.winner_above) == ("Small", None, "Small")
    for path, price in (
        ("fuel_price", f"{7 * fuel.low_factor} USD/GJ"),
        ("power_price", f"{90 * power.high_factor} USD/MWh"),
    ):
        assert compare(*bids, values={f"economics.{path}": price}).bids[1].above_lowest == approx(0, abs=1)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ("[bid", "bid1.toml"),
        (offer("B", price="2000000"), "bid1.toml:4: bid.price"),
        (offer("B", price="0 USD"), "not above zero"),
        (offer("B", price="2000000 GBP"), "prices.exchange.GBP"),
        (offer("B", guarantee='flow = { hp = "23 t/h" }'), "bid1.toml:7: bid.guarantee.flow.hp"),
        (
            offer("B", guarantee='operating_case.winter.gas_pressure_drop = "9 mbar"'),
            "no such operating case",
        ),
        (offer("B", hardware=HARDWARE.replace('"evaporator"', '"boiler"')), "kind and circuit"),
        (offer("B", hardware=HARDWARE.replace('"90 mm"', '"50 mm"')), "bid1.toml:14: section.superheater"),
        (offer("B", hardware=HARDWARE.replace("rows = 18", "")), "rating needs rows"),
        (offer("B", guarantee="", hardware=""), "nothing to rank it on"),
        (offer("B", guarantee='flow = { steam = "40 t/h" }', hardware=""), "no heat balance"),
        (ENQUIRY, "this is a case, not a bid"),
    ],
    ids=lambda text: text if len(text) < 40 else "bid",
)
def test_a_bad_bid_is_named_and_the_rest_are_ranked(compare, bad, words):
    result = compare(offer(), bad)
    assert [bid.name for bid in result.bids] == ["A"]
    assert words in result.rejected[0].causes[0]
    assert "Not ranked" in result.verdict


def test_errors_that_leave_nothing_to_rank(compare):
    with pytest.raises(hrsgkit.InputError, match=r"bid0\.toml"):
        compare("[bid")
    with pytest.raises(hrsgkit.InputError, match=r"enquiry\.toml:\d+: economics\.fuel_price"):
        compare(offer(), values={"economics.fuel_price": None})


def test_two_bids_of_one_vendor_are_told_apart(compare):
    result = compare(offer(), offer(price="2100000 USD"))
    assert [bid.name for bid in result.bids] == ["A (bid0)", "A (bid1)"]
    assert json.dumps(pickle.loads(pickle.dumps(result)).to_dict()) == json.dumps(result.to_dict())


def test_recirculation_that_size_would_choose_is_noted_until_the_enquiry_states_it(compare):
    # 7.1 % of an atmosphere is 7.19 kPa, at which water boils at 39.5 °C. With 10 K, the inlet is 50 °C.
    cold = {"circuit.steam.inlet_temperature": "30 degC"}
    without = compare(offer(), values=cold).to_dict()
    stated = compare(offer(), values=cold | {"section.economizer.min_inlet_temperature": "50 degC"}).to_dict()
    assert any("up to 50 °C" in each and "min_inlet_temperature" in each for each in without["notes"])
    assert not any("recirculation" in each for each in stated["notes"])
    assert stated["bids"][0]["circuits"][0]["flow_kg_s"] < without["bids"][0]["circuits"][0]["flow_kg_s"]
