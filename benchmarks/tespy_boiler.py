"""The peer: TESPy's drum boiler, designed for a pinch and then rated from its UA values alone.

    python benchmarks/tespy_boiler.py [POINTS | -]

Prints as JSON its design steam flow and its processor time for each off-design point, every one started from
the last one's solution. With no points it only imports and designs. CoolProp keeps its default settings.
With `-` it reads counts of points from standard input, and answers each with the time for a point.
"""

import json
import sys
import time

import numpy as np
from tespy.components import Drum, HeatExchanger, Sink, Source
from tespy.connections import Connection
from tespy.networks import Network

BY_MASS = {"N2": 0.7400, "O2": 0.1691, "H2O": 0.0444, "CO2": 0.0465}  # 75, 15, 7 and 3 % by mole


def designed() -> tuple[Network, Connection, Connection]:
    """The network with its UA values fixed, its gas inlet and its steam outlet. In SI units."""
    network = Network(iterinfo=False)
    superheater, evaporator, economizer = banks = [HeatExchanger(name) for name in ("sh", "ev", "ec")]
    drum = Drum("drum")
    gas = Connection(Source("turbine"), "out1", superheater, "in1")
    feed = Connection(Source("feed"), "out1", economizer, "in2")
    to_drum = Connection(economizer, "out2", drum, "in1")
    riser = Connection(evaporator, "out2", drum, "in2")
    steam = Connection(superheater, "out2", Sink("steam"), "in1")
    network.add_conns(
        gas,
        Connection(superheater, "out1", evaporator, "in1"),
        Connection(evaporator, "out1", economizer, "in1"),
        Connection(economizer, "out1", Sink("stack"), "in1"),
        feed,
        to_drum,
        Connection(drum, "out1", evaporator, "in2"),
        riser,
        Connection(drum, "out2", superheater, "in2"),
        steam,
    )
    gas.set_attr(fluid=BY_MASS, m=60, T=813.15, p=101325)
    feed.set_attr(fluid={"water": 1}, T=378.15, m0=8)
    to_drum.set_attr(td_bubble=8)
    riser.set_attr(x=0.1)
    steam.set_attr(p=42e5, T=693.15)
    superheater.set_attr(pr1=1, pr2=1)
    evaporator.set_attr(pr1=1, ttd_l=12)
    economizer.set_attr(pr1=1, pr2=1)
    solve(network)
    for bank in banks:
        bank.set_attr(UA=bank.UA.val)
    to_drum.set_attr(td_bubble=None)
    steam.set_attr(T=None)
    evaporator.set_attr(ttd_l=None)
    return network, gas, steam


def solve(network: Network) -> None:
    network.solve("design", print_results=False)
    network.assert_convergence()


def main() -> None:
    network, gas, steam = designed()
    draw = np.random.default_rng(0).uniform

    def seconds_a_point(count: int) -> float:
        start = time.process_time()
        for flow, temperature in zip(60 * draw(0.6, 1.1, count), 813.15 + draw(-60, 15, count), strict=True):
            gas.set_attr(m=flow, T=temperature)
            solve(network)
        return (time.process_time() - start) / max(count, 1)

    if sys.argv[1:] == ["-"]:
        seconds_a_point(1)
        for line in sys.stdin:
            print(seconds_a_point(int(line)), flush=True)
    else:
        count = int(sys.argv[1]) if len(sys.argv) > 1 else 0
        print(json.dumps({"steam": steam.m.val, "seconds_a_point": seconds_a_point(count)}))


if __name__ == "__main__":
    main()
