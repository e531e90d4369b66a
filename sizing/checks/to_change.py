"""The inputs that would mend each finding, by their full paths."""

from collections.abc import Sequence

from sizing.case.plant import BankSpec, Section
from sizing.units import Phrase

_BANK_KEYS = frozenset(BankSpec.model_fields)
_EXCHANGER = "consumer.exchanger"
# For a finding whose words name no input. A key alone is of the finding's section, or of its bank.
_USUAL = {
    "suggested_pinch": ("pinch",),
    "suggested_approach": ("approach",),
    "economizer_steaming": ("approach",),
    "subcooled_boiling": ("streams", "fin_density"),
    "fouling_margin": ("rows",),
    "correlation_range": ("tube_od", "transverse_pitch", "fin_height", "method"),
    "acid_dew_point": ("gas.temperature",),
    "water_dew_point": ("tube_material", "fin_material"),
    "oxygen": ("burner",),
    "firing_temperature": ("burner",),
    "spray_superheat": ("spray",),
    "ammonium_bisulphate": ("gas.so2",),
    "shop_rule": ("shop",),
    "source_energy_balance": ("source",),
    "source_range": ("source",),
    "consumer_unrated": (_EXCHANGER,),
    "consumer_duty": (_EXCHANGER,),
    "consumer_correction_factor": (_EXCHANGER,),
    "consumer_tube_pressure_drop": (_EXCHANGER,),
    "consumer_shell_pressure_drop": (_EXCHANGER,),
    "consumer_delivery_pressure": (_EXCHANGER, "consumer.delivery_pressure"),
    "consumer_tube_velocity": (_EXCHANGER,),
    "consumer_shell_velocity": (_EXCHANGER,),
    "consumer_tube_wall": (_EXCHANGER,),
    "consumer_shell_wall": (_EXCHANGER,),
    "consumer_tube_design_pressure": (_EXCHANGER,),
    "consumer_shell_design_pressure": (_EXCHANGER,),
    "consumer_tube_span": (_EXCHANGER,),
    "consumer_correlation_range": (_EXCHANGER,),
    "fuel_condensation": ("consumer.inlet_temperature",),
    "tube_rupture": (_EXCHANGER,),
}


def section_path(section: str | None, key: str) -> str:
    """The full path of a key of a section or its bank. With no section, a bank's key is that of all banks.

    >>> section_path("evaporator", "rows"), section_path("evaporator", "pinch"), section_path(None, "rows")
    ('section.evaporator.bank.rows', 'section.evaporator.pinch', 'bank.rows')
    """
    if "." in key:
        return key
    path = f"bank.{key}" if key in _BANK_KEYS else key
    return f"section.{section}.{path}" if section else path


def inputs_to_change(
    code: str, section: str | None, message: Phrase, implied: Sequence[str] = ()
) -> tuple[str, ...]:
    """Those that the words name, or else those `implied`, or the code's usual ones, or the whole section."""
    # Only the banks have a table that all sections share.
    known = _BANK_KEYS.union(Section.model_fields) if section else _BANK_KEYS
    keys = tuple(key for key in message.paths() if "." in key or key in known)
    paths = [section_path(section, key) for key in keys or implied or _USUAL.get(code, ())]
    return tuple(dict.fromkeys(paths or ([f"section.{section}"] if section else [])))
