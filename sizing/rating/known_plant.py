"""What a design keeps so as to rate one operating point after another: its banks, and starting values.

Both follow from the design alone, so a point's result does not depend on those that were rated before it.
"""

from correlations.arrays import Array
from correlations.caching import cached_property
from sizing.case.case import CaseModel
from sizing.case.hardware import Bank, build_banks
from sizing.case.topology import Topology, build_topology
from sizing.plant.gas_side import Conditions
from sizing.rating.cells import CellStates
from sizing.rating.heat_transfer import Factors
from sizing.rating.newton import CellTransfer, Iterate
from sizing.rating.tube_banks import Banks, CellCoefficients, place_banks
from sizing.rating.warm_starts import SampleFit, fit_loads

# Of the gas flow. The solver's last step is under 10⁻⁷ of a drum's steam that is more than this.
_AMPLE_STEAM = 0.01


class KnownPlant:
    """Each part is worked out when it is first needed."""

    def __init__(self, design: CaseModel) -> None:
        self._design = design

    def is_built_as(self, point: CaseModel) -> bool:
        """Whether the point has the design's sections and banks, and so its cells."""
        own = self._design
        names = [[each.name for each in case.circuit] for case in (own, point)]
        return names[0] == names[1] and (own.section, own.bank) == (point.section, point.bank)

    def placed(self, topology: Topology, banks: tuple[Bank, ...]) -> Banks:
        """The banks of a point that `is_built_as` the design. Its circuits and its gas's dirt may differ."""
        own = self._banks
        if topology.circuits == self._topology.circuits and banks == tuple(each.bank for each in own.placed):
            return own
        return place_banks(topology, banks, Factors())

    @cached_property
    def fit(self) -> SampleFit | None:
        return fit_loads(self._topology, self._banks)

    @cached_property
    def _topology(self) -> Topology:
        return build_topology(self._design)

    @cached_property
    def _banks(self) -> Banks:
        return place_banks(self._topology, build_banks(self._design), Factors())


class WatchedBanks:
    """The banks as the solver's `UAModel`. They keep its last trial's cells, which the results need too."""

    def __init__(self, banks: Banks) -> None:
        self._banks, self.grid = banks, banks.grid
        self._last: tuple[CellStates, CellCoefficients] | None = None

    def initial_lagged(self, count: int, wet: bool) -> Array:
        return self._banks.initial_lagged(count, wet)

    def cell_transfer(self, conditions: Conditions, states: CellStates, lagged: Array) -> CellTransfer:
        local = self._banks.coefficients(conditions, states, lagged)
        self._last = states, local
        return self._banks.transfer(states, lagged, local)

    def cells_at(self, conditions: Conditions, found: Iterate) -> tuple[CellStates, CellCoefficients] | None:
        """Those of the trial that met the tolerance. None if its step may matter: to a trickle, or if wet."""
        if self._last is None or self._last[0].gas_path.conditions is not conditions:
            return None
        is_ample = (found.steam > _AMPLE_STEAM * conditions.inlet.flow[:, None]).all()
        return self._last if is_ample and found.drains is None else None
