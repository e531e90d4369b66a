"""`[readings]`: how to read a table that has headers of its own, such as a historian's export."""

from typing import Annotated, Literal

from pydantic import Field

from sizing.case.table import Form, Table
from sizing.units import Kind

DateOrder = Literal["dmy", "mdy", "ymd"]


class Readings(Table):
    time: str | None = Field(
        None, description='The header of the times. For a date and a time in two columns, "Date + Time"'
    )
    date_order: DateOrder | None = Field(
        None, description="The order of day, month and year, where the column itself leaves it open"
    )
    longest_step: Annotated[float, Kind.DURATION, Field(gt=0)] | None = Field(
        None,
        description="A longer wait for the next row is a gap, as 2 h. With none, the rows' own steps decide",
    )
    off_below: dict[str, str] = Field(
        default_factory=dict,
        description='The plant is off in a row that is below any of these, as { "gas.flow" = "2 kg/s" }',
    )
    inputs: dict[str, str] = Field(
        default_factory=dict,
        description='The input under each of a table\'s own headers, as { "Exhaust Flow" = "gas.flow" }',
    )
    measured: dict[str, str] = Field(
        default_factory=dict,
        description='The result measured under each header, as { TT104 = "summary.stack_temperature" }',
    )
    uncertainty: dict[str, str] = Field(
        default_factory=dict,
        description='For fit: the ± at 95 % of each column\'s bias, as { TT104 = "2 K", FT300 = "1 %" }',
    )
    scatter: dict[str, str] = Field(
        default_factory=dict, description="For fit: the ± at 95 % of each column's noise in one row"
    )

    form = Form(
        labels={"time": "Time column", "inputs": "Columns of inputs", "measured": "Measured columns"},
        refers={"off_below": "input"},
    )
