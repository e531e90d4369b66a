"""The campaign's own test of whether a target is beyond stock hardware. It is not taken on the sizer's word.

The tubes that pass the steam may be too much surface for its superheat, and one sparse row for a trickle of
steam. Bare tubes that the case asks for may be too little in any depth that is tried. And a target may fall
between two rows at the casing's pitch.
"""

from contextlib import suppress
from math import ceil

from campaign_audit import FLOW_WINDOW, TEMPERATURE_WINDOW
from campaign_shop import SHOP, USUAL

import hrsgkit

FASTEST_STEAM = 150  # m/s, about Mach 0.3
MOST_ROWS = 400
_DIAMETERS = [1000 * each for each in SHOP.tube_diameters if each >= SHOP.min_boiler_tube_diameter - 1e-4]
_FIN_KEYS = ("fin_height", "fin_thickness", "fin_density", "fin_segment_width", "fin_material")


def advice(case, balanced, sized):
    """The changes that the failed checks advise, where the target is shown to be beyond stock hardware."""
    failed = [each for each in sized.checks if each.status == "fail"]
    fins = case.to_dict().get("bank", {}).get("fin_type")
    changes = {}
    is_deepest = any(each.rows >= MOST_ROWS for each in _banks(sized))
    if fins == "none" and is_deepest and any("bank.fin_type" in each.inputs for each in failed):
        changes = {"bank.fin_type": None, "bank.method": None}  # the method may not cover the fins
    for check in failed:
        if (spray := f"section.{check.section}.spray") in check.inputs:
            circuit = sized.sections[check.section].circuit
            if not any(_would_do(each, balanced, circuit) for each in _least_banks(sized, circuit, fins)):
                changes[spray] = "outlet"
        for section in (each for each in balanced.sections if f"section.{each.name}.pinch" in check.inputs):
            if check.code == "steam_flow" and _one_row_makes_too_much(sized, balanced, section, fins):
                changes[f"section.{section.name}.pinch"] = f"{section.pinch.m_as('K') / 2} K"
    return changes


def with_pitch_restored(sized):
    """The case with each bank at the nearest multiple of the casing's pitch, if `shop_rule` warns of one."""
    if not any(each.code == "shop_rule" and each.status == "warn" for each in sized.checks):
        return None
    banks = _banks(sized)
    pitches = {each.name: each.transverse_pitch.m_as("mm") for each in banks}
    # The sizer chooses a casing's pitch in whole millimetres, and trims in hundredths.
    pitch = min((each for each in pitches.values() if round(each, 6).is_integer()), default=None)
    if pitch is None:
        return None
    places = max(each.tubes_per_row for each in banks if pitches[each.name] == pitch)
    changes = {}
    for bank in banks:
        path, every = f"section.{bank.name}.bank", max(round(pitches[bank.name] / pitch), 1)
        if abs(pitches[bank.name] - every * pitch) > 1e-6:
            changes[f"{path}.transverse_pitch"] = f"{every * pitch} mm"
            changes |= {f"{path}.tubes_per_row": places // every} if bank.kind == "evaporator" else {}
    return sized.case.replace(changes) if changes else None


def without_margin(case):
    margin = case.to_dict().get("design", {}).get("area_margin", "0 %")
    return case.replace({"bank.performance_factor": 1 / (1 + float(margin.split()[0]) / 100)})


def _banks(sized):
    """A loop's stack exchanger is the last bank, and has a casing of its own."""
    banks = [each for each in sized.sections if getattr(each, "rows", None)]
    return banks[:-1] if sized.loop and len(banks) > 1 else banks


def _least_banks(sized, circuit, fins):
    """The plant rated with each stock tube in that circuit's superheaters, as few as will pass its steam."""
    own = [each for each in _banks(sized) if (each.circuit, each.kind) == (circuit, "superheater")]
    for diameter in _DIAMETERS:
        with suppress(hrsgkit.NoSolutionError):
            yield _with_least_banks(sized, own, diameter, fins)


def _one_row_makes_too_much(sized, balanced, evaporator, fins):
    """Whether the smallest tubes, in the sparsest row of each of its banks for water, still overshoot."""
    name = evaporator.circuit
    own = [each for each in _banks(sized) if each.circuit == name and each.kind != "superheater"]
    rated = _with_least_banks(sized, own, min(_DIAMETERS), fins)
    return rated.circuits[name].flow > (1 + FLOW_WINDOW[1]) * balanced.circuits[name].flow


def _with_least_banks(sized, sections, diameter, fins):
    banks, changes = _banks(sized), {}
    pitch = min(each.transverse_pitch.m_as("mm") for each in banks)
    every = int(USUAL["transverse_pitch_mm"][1] // pitch)
    count = max(max(each.tubes_per_row for each in banks) // every, 1)
    for section in sections:
        keys = _least_bank(section, diameter, count, fins) | {"transverse_pitch": f"{every * pitch} mm"}
        changes |= {f"section.{section.name}.bank.{key}": value for key, value in keys.items()}
    return hrsgkit.rate(without_margin(sized.case).replace(changes))


def _least_bank(section, diameter, count, fins):
    wall = section.tube_wall.m_as("mm")
    bores = ((section.tube_od.m_as("mm") - 2 * wall) / (diameter - 2 * wall)) ** 2
    rows = ceil(section.streams * bores * section.fluid_velocity.m_as("m/s") / FASTEST_STEAM / count)
    keys = {"tube_od": f"{diameter} mm", "tubes_per_row": count, "rows": rows}
    keys |= {} if section.kind == "evaporator" else {"streams": rows * count}
    keys["longitudinal_pitch"] = f"{SHOP.max_longitudinal_pitch} m"
    if fins in (None, "none"):
        return keys | dict.fromkeys(_FIN_KEYS) | {"fin_type": "none"}
    return keys | {"fin_height": f"{min(SHOP.fin_heights)} m", "fin_density": f"{SHOP.min_fin_density} 1/m"}


def _would_do(rated, balanced, circuit):
    """Whether its steam is cool enough, with no pressure drop that costs too much of the flow."""
    got, aim = (each.circuits[circuit] for each in (rated, balanced))
    has_flow = got.flow >= (1 + FLOW_WINDOW[0]) * aim.flow
    return has_flow and (got.outlet_temperature - aim.outlet_temperature).magnitude <= TEMPERATURE_WINDOW
