"""Tables of water and steam, built from CoolProp's IAPWS-IF97.

Liquid and steam each have a table, so that no cell straddles saturation. Rows are uniform in
ln(p / (p_crit − p)), which crowds them towards the critical point. Columns are uniform in ln(1 + k·d).
The distance d runs linearly in enthalpy from 0 at saturation to 1 at the table's far edge, which is
0 °C for liquid and 800 °C for steam.
"""

import math
from functools import cache

import numpy as np

from correlations.arrays import Array, Indices

CRITICAL_PRESSURE = 22.064e6
CRITICAL_TEMPERATURE = 647.096
MIN_PRESSURE = 2e3
MAX_PRESSURE = 21e6
MIN_TEMPERATURE = 273.15
MAX_TEMPERATURE = 1073.15

ROWS = 88
COLUMNS = 128
SATURATION_NODES = 2048
CROWDING = 3.0  # k: how closely the columns crowd towards saturation
FIRST_ROW = math.log(MIN_PRESSURE / (CRITICAL_PRESSURE - MIN_PRESSURE))
LAST_ROW = math.log(MAX_PRESSURE / (CRITICAL_PRESSURE - MAX_PRESSURE))
COLUMN_SCALE = (COLUMNS - 1) / math.log1p(CROWDING)

_COLUMN_NODES = np.expm1(np.arange(COLUMNS) / COLUMN_SCALE) / CROWDING
_NO_VALUE = "CoolProp gave no IF97 value of {} for the water tables. Upgrade CoolProp."
_LIQUID, _STEAM = 0, 1
_EDGE_TEMPERATURE = {_LIQUID: MIN_TEMPERATURE, _STEAM: MAX_TEMPERATURE}

_BAND = 4  # rows that are worked out together
_CELLS = 2 * ROWS * COLUMNS
_EMPTY = np.ones(ROWS, dtype=bool)
_PHASE_TABLES = {"state": np.full((4, 5, _CELLS), np.nan)} | {
    name: np.full((4, _CELLS), np.nan)
    for name in ("temperature", "entropy", "inverse_temperature", "inverse_entropy")
}


@cache
def water_tables() -> dict[str, Array]:
    """Return the tables as interpolation coefficients: first axis the coefficient, last axis the cell.

    saturation: T, h′, h″ and the reciprocal of each phase's enthalpy span to its far edge, by pressure.
    saturation_entropy: s′, s″ and each phase's entropy span, by pressure.
    log_saturation_pressure: by temperature, from 0 °C to the critical point.

    The rest are by phase, row and column, and a row is NaN until `fill_rows` is given it.

    state: the temperature chord, then the logarithms of cp, ρ, μ and k.
    temperature, entropy: their chords. Each has an inverse too.

    A chord is the share of a quantity's change from saturation to the far edge, divided by d.
    """
    pressure = _pressures(SATURATION_NODES)
    enthalpy, enthalpy_span = _saturated_and_span("H", pressure)
    entropy, entropy_span = _saturated_and_span("S", pressure)
    boiling = np.linspace(MIN_TEMPERATURE, CRITICAL_TEMPERATURE - 1e-6, SATURATION_NODES)
    lines = {
        "saturation": np.vstack([_if97("T", "P", pressure, "Q", 0), enthalpy, 1 / enthalpy_span]),
        "saturation_entropy": np.vstack([entropy, entropy_span]),
        "log_saturation_pressure": np.log(_if97("P", "T", boiling, "Q", 0)),
    }
    return {name: np.stack([nodes, _steps(nodes, -1)]) for name, nodes in lines.items()} | _PHASE_TABLES


def fill_rows(rows: Indices) -> None:
    """Work out those of these rows that are still empty. A plant needs few, and all take a quarter second."""
    empty = _EMPTY.take(rows, mode="clip")
    if np.count_nonzero(empty):
        for band in set((np.clip(rows, 0, ROWS - 1)[empty] // _BAND).tolist()):
            _fill_band(slice(band * _BAND, (band + 1) * _BAND))


def _fill_band(rows: slice) -> None:
    pressure = _pressures(ROWS)[rows.start : rows.stop + 1, None]  # the last row's cells end at the next
    phases = np.stack([_phase_table(_LIQUID, pressure), _phase_table(_STEAM, pressure)], axis=1)
    nodes = {"state": phases[1:], "temperature": phases[1], "entropy": phases[0]}
    nodes |= {f"inverse_{name}": _inverse_chords(nodes[name]) for name in ("temperature", "entropy")}
    for name, values in nodes.items():
        table = _PHASE_TABLES[name]
        by_row = table.reshape(*table.shape[:-1], 2, ROWS, COLUMNS)
        by_row[..., rows, :] = _bilinear_coefficients(values)[..., :_BAND, :]
    _EMPTY[rows] = False


def _inverse_chords(chords: Array) -> Array:
    """d over the share, with columns by the share in place of d: a first guess for inverting a table."""
    rows = chords.reshape(-1, COLUMNS)
    return 1 / _resample(rows, rows * _COLUMN_NODES, _COLUMN_NODES).reshape(chords.shape)


def _steps(values: Array, axis: int) -> Array:
    """The rise to the next node. It is zero at the last, so that the edge itself needs no special case."""
    return np.diff(values, axis=axis, append=values.take([-1], axis=axis))


def _bilinear_coefficients(values: Array) -> Array:
    by_column = _steps(values, -1)
    return np.stack([values, by_column, _steps(values, -2), _steps(by_column, -2)])


def _pressures(count: int) -> Array:
    pressures: Array = CRITICAL_PRESSURE / (1 + np.exp(-np.linspace(FIRST_ROW, LAST_ROW, count)))
    return pressures


def _if97(output: str, first: str, first_values: Array, second: str, second_values: float | Array) -> Array:
    from CoolProp.CoolProp import PropsSI

    a, b = np.broadcast_arrays(first_values, second_values)
    values: Array = PropsSI(output, first, a.flatten(), second, b.flatten().astype(float), "IF97::Water")
    # CoolProp marks a failed point of an array with inf and raises nothing.
    if not np.isfinite(values).all():
        raise RuntimeError(_NO_VALUE.format(output))
    return values.reshape(a.shape)


def _if97_off_saturation(outputs: str, pressure: Array, temperature: Array) -> Array:
    """Several outputs, one a letter, along a new first axis. One pass is quicker than `_if97` for each."""
    from CoolProp.CoolProp import PT_INPUTS, AbstractState, get_parameter_index

    p, t = (each.flatten() for each in np.broadcast_arrays(pressure, temperature))
    keys = np.array([int(get_parameter_index(output)) for output in outputs], dtype=np.int32)
    values, failed = np.empty((len(p), len(keys))), np.empty(len(p), dtype=np.int32)
    AbstractState("IF97", "Water").fast_evaluate(PT_INPUTS, p, t, keys, values, failed)
    if failed.any() or not np.isfinite(values).all():
        raise RuntimeError(_NO_VALUE.format(outputs))
    return values.T.reshape(len(keys), *temperature.shape)


def _saturated_and_span(output: str, pressure: Array) -> tuple[Array, Array]:
    saturated = np.stack([_if97(output, "P", pressure, "Q", phase) for phase in _EDGE_TEMPERATURE])
    edge = np.stack([_if97(output, "P", pressure, "T", edge) for edge in _EDGE_TEMPERATURE.values()])
    return saturated, edge - saturated


def _phase_table(phase: int, pressure: Array) -> Array:
    """The entropy chord, the temperature chord, ln cp, ln ρ, ln μ and ln k of one phase, by row."""
    boiling = _if97("T", "P", pressure, "Q", phase)
    temperature_span = _EDGE_TEMPERATURE[phase] - boiling

    def along_isobars(outputs: str, share: Array) -> Array:
        # At saturation itself, (p, T) picks a phase at random.
        temperature = _EDGE_TEMPERATURE[phase] - (1 - share[:, 1:]) * temperature_span
        saturated = [_if97(output, "P", pressure, "Q", phase) for output in outputs]
        return np.concatenate([saturated, _if97_off_saturation(outputs, pressure, temperature)], axis=-1)

    # IF97's own T(p, h) is only approximate, so sample by temperature close to each node and then shift.
    share: Array = np.tile(np.linspace(0, 1, COLUMNS) ** 2, (len(pressure), 1))
    share = _resample(share, _normalised(along_isobars("H", share)[0]), _COLUMN_NODES)
    share[:, -1] = 1
    enthalpy, entropy, *properties = along_isobars("HSCDVL", share)
    distance = _normalised(enthalpy)

    # At saturation a chord is a slope: dT = dh/cp and ds = dh/T.
    enthalpy_span = enthalpy[:, -1:] - enthalpy[:, :1]
    entropy_slope = enthalpy_span / (boiling * (entropy[:, -1:] - entropy[:, :1]))
    temperature_slope = enthalpy_span / (properties[0][:, :1] * temperature_span)
    samples = [
        np.hstack([entropy_slope, _normalised(entropy)[:, 1:] / distance[:, 1:]]),
        np.hstack([temperature_slope, share[:, 1:] / distance[:, 1:]]),
        *np.log(properties),
    ]
    return np.stack([_resample(values, distance, _COLUMN_NODES) for values in samples])


def _normalised(values: Array) -> Array:
    return (values - values[:, :1]) / (values[:, -1:] - values[:, :1])


def _resample(values: Array, positions: Array, nodes: Array) -> Array:
    return np.stack([np.interp(nodes, at, row) for at, row in zip(positions, values, strict=True)])
