"""The deaerator as given."""

from typing import Annotated

from pydantic import Field

from sizing.case.table import CircuitName, Form, Operating, Pressure, Table, Temperature
from sizing.units import Kind


class Deaerator(Table):
    """It feeds each boiler circuit that has neither an inlet_temperature nor a feed_from."""

    pressure: Annotated[Pressure, Operating.LOAD] = Field(
        description="In the vessel. The feedwater leaves at its boiling point"
    )
    makeup: Annotated[float, Kind.FRACTION, Field(ge=0, le=1), Operating.LOAD] = Field(
        1.0, description="Share of the water that enters; the rest is condensate"
    )
    makeup_temperature: Annotated[Temperature, Operating.LOAD] = Field(description="Ahead of any preheater")
    condensate_temperature: Annotated[Temperature | None, Operating.LOAD] = Field(
        None, description="As it returns; needed unless all the water is makeup"
    )
    vent: Annotated[float, Kind.FRACTION, Field(ge=0, le=0.2), Operating.LOAD] = Field(
        0.002, description="Steam let out with the gases, as a share of the feedwater"
    )
    steam_from: Annotated[CircuitName | None, Operating.FIXED] = Field(
        None,
        description="The circuit whose drum gives the pegging steam; with none, the lowest that can, and "
        "the next for any shortfall",
    )
    preheater: Annotated[CircuitName | None, Operating.FIXED] = Field(
        None, description="A circuit of economizers that the makeup passes through first"
    )
    storage_time: Annotated[float, Kind.DURATION, Field(gt=0, le=7200), Operating.FIXED] = Field(
        600.0, description="For which the tank holds the greatest flow of feedwater"
    )

    form = Form(common="makeup condensate_temperature")
