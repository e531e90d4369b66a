"""The campaign's own test of what `size` chose, against the shop's rules and from flow to flow."""

from itertools import pairwise

from sizing.case.shop import Shop

STEP, STEPS = 0.001, 80  # of the gas flow
MOST_TUBE_CHANGES, MOST_COST_STEP = 3, 0.02
# What the choice of a grade or a wall settles, whatever the duty.
OWN_CHOICE = ("wall_thickness", "tube_temperature", "fin_tip_temperature")
# Beyond these a value looks like a slip of the pen (assumed).
USUAL = {"transverse_pitch_mm": (30, 300), "longitudinal_pitch_mm": (25, 300), "tube_length_m": (0.3, 30)}
SHOP = Shop()


def banks_of(sized):
    """`sized` is a result's dict, here and below."""
    return [each for each in sized["sections"] if each.get("rows")]


def shop_faults(sized):
    """Yields each rule that is broken, of a plant that pins no size of its hardware."""
    banks = banks_of(sized)
    # A loop's stack exchanger is the last bank, and has a casing of its own.
    for casing in filter(None, (banks[:-1], banks[-1:]) if sized.get("loop") else (banks,)):
        yield from _casing_faults(casing)


def _casing_faults(banks):
    pitch = min(each["transverse_pitch_mm"] for each in banks)
    places = max(each["tubes_per_row"] for each in banks)
    for bank in banks:
        name, count = bank["name"], bank["tubes_per_row"]
        # A screen or a lightly loaded bank may take every second or third place.
        every = round(bank["transverse_pitch_mm"] / pitch, 3)
        if every not in (1, 2, 3):
            yield f"{name}: a pitch of {bank['transverse_pitch_mm']:g} mm in a casing of {pitch:g} mm"
        elif abs(count * every - places) >= every:
            yield f"{name}: {count} tubes a row in a casing of {places}"
        for key, (low, high) in USUAL.items():
            if not low <= bank[key] <= high:
                yield f"{name}: {key} is {bank[key]:g}"
    if len(lengths := {each["tube_length_m"] for each in banks}) > 1:
        yield f"{len(lengths)} tube lengths"
    if (width := pitch * places / 1000) > max(lengths) + pitch / 1000:
        yield f"a duct {width:.2f} m wide and {max(lengths):.2f} m tall"
    water = {each["tube_od_mm"] for each in banks if each["kind"] != "superheater"}
    steam = {each["tube_od_mm"] for each in banks} - water
    if len(water) > SHOP.max_water_diameters or len(steam) > SHOP.max_steam_diameters:
        yield f"{len(water)} diameters for water and {len(steam)} more for steam"
    if odd := (water | steam) - {round(1000 * each, 6) for each in SHOP.tube_diameters}:
        yield f"diameters that are not in stock: {sorted(odd)}"


def own_failures(sized):
    """Yields each failed check on a wall or a metal. Gas too hot for any grade fails them rightly."""
    for check in sized["checks"]:
        if check["status"] == "fail" and check["code"] in OWN_CHOICE:
            yield f"{check['code']} fails in {check['section']}"


def tube_changes(run):
    """The steps of a run of sized plants at which any bank's diameter changes."""
    sizes = [[bank["tube_od_mm"] for bank in banks_of(each)] for each in run]
    return [step for step, (before, after) in enumerate(pairwise(sizes), 1) if before != after]


def cost_steps(run):
    costs = [each["cost"]["equipment"] for each in run]
    return [after / before - 1 for before, after in pairwise(costs)]


def unsteady(run):
    """Yields what is wrong with a run of sized plants, each with `STEP` more gas than the last."""
    if len(changes := tube_changes(run)) > MOST_TUBE_CHANGES:
        yield f"the tube size changes {len(changes)} times, at steps {', '.join(map(str, changes))}"
    jumps = [(step, each) for step, each in enumerate(cost_steps(run), 1) if not abs(each) <= MOST_COST_STEP]
    if jumps:
        yield "the cost moves by " + ", ".join(f"{100 * each:+.1f} % at step {step}" for step, each in jumps)
