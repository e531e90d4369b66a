"""A catalyst among the sections: an SCR, or one that oxidises CO."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from correlations.arrays import Values
from sizing.case.gas_path import GasStream, SectionEntry, Settings
from sizing.case.table import Form, GasPressureDrop, Length, MassFlow, Operating, Temperature


class UsualCatalyst(NamedTuple):
    """What stands for a supplier's figures until they are given. SI units."""

    words: str
    min_temperature: float
    max_temperature: float
    gas_pressure_drop: float
    cavity_length: float


DROP_SOURCE = "Laminar flow in its channels: in proportion to the gas's volume flow and viscosity"
_VISCOSITY_EXPONENT = 0.7  # of flue gas, on its absolute temperature

_INCH_OF_WATER = 249.08891  # Pa


def _kelvin(fahrenheit: float) -> float:
    return (fahrenheit + 459.67) / 1.8


# The SCR's window is Ganapathy's. The rest is assumed: see docs/methods/catalyst.md.
USUAL = {
    "scr": UsualCatalyst("SCR", _kelvin(600), _kelvin(800), 2.5 * _INCH_OF_WATER, 4.0),
    "co": UsualCatalyst("CO catalyst", _kelvin(500), _kelvin(1150), _INCH_OF_WATER, 1.5),
}


class Catalyst(SectionEntry):
    kind: Annotated[Literal["catalyst"], Operating.FIXED] = Field(description="It has no tubes and no duty")
    catalyst: Annotated[Literal["scr", "co"], Operating.FIXED] = Field(
        description="An SCR, which reduces NOx with ammonia, or a catalyst that oxidises CO"
    )
    min_temperature: Annotated[Temperature | None, Operating.FIXED] = Field(
        None, description="Of the gas, in every case; with none, 600 °F for an SCR and 500 °F for CO"
    )
    max_temperature: Annotated[Temperature | None, Operating.FIXED] = Field(
        None, description="With none, 800 °F for an SCR and 1,150 °F for CO"
    )
    gas_pressure_drop: Annotated[GasPressureDrop | None, Operating.CASE] = Field(
        None, description="At the design point; with none, 2.5 in WC for an SCR and 1 in WC for CO"
    )
    design_gas_flow: Annotated[MassFlow | None, Operating.FIXED] = Field(
        None, description="At which it has that drop; with none, the design point's"
    )
    design_gas_temperature: Annotated[Temperature | None, Operating.FIXED] = Field(
        None, description="At which it has that drop; with none, the gas's at it at the design point"
    )
    cavity_length: Annotated[Length | None, Operating.FIXED] = Field(
        None, description="Casing that it takes, with any ammonia grid; with none, 4 m and 1.5 m"
    )

    form = Form(common="gas_pressure_drop")

    @property
    def usual(self) -> UsualCatalyst:
        return USUAL[self.catalyst]

    @property
    def window(self) -> tuple[float, float]:
        """The least and the greatest gas temperature, in K."""
        return (
            self.min_temperature or self.usual.min_temperature,
            self.max_temperature or self.usual.max_temperature,
        )

    @property
    def casing_length(self) -> float:
        return self.cavity_length or self.usual.cavity_length

    @property
    def design_pressure_drop(self) -> float:
        return self.usual.gas_pressure_drop if self.gas_pressure_drop is None else self.gas_pressure_drop

    def pressure_drop(self, stream: GasStream, settings: Settings) -> Values:
        """Δp = Δp_design·(m/m_design)·(T/T_design)^1.7: Hagen and Poiseuille's law, as volume × viscosity."""
        flow = stream.flow / (self.design_gas_flow or stream.flow)
        temperature = stream.temperature / (self.design_gas_temperature or stream.temperature)
        drop: Values = self.design_pressure_drop * flow * temperature ** (1 + _VISCOSITY_EXPONENT)
        return drop
