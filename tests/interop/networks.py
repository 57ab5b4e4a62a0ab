"""Heat pumps in TESPy, with no starting values."""

from tespy import components as parts
from tespy.connections import Connection
from tespy.networks import Network

from cyclesim.interop import TespyWrapper

EFFICIENCY, SUPERHEAT, SUBCOOLING, SWEPT_RATE = 0.7, 5.0, 3.0, 2e-3


def basic_loop(fluid, evaporator, condenser, engine=TespyWrapper, ports=("1", "1")):
    network = Network(iterinfo=False)
    closer, valve = parts.CycleCloser("closer"), parts.Valve("valve")
    compressor = parts.Compressor("compressor", eta_s=EFFICIENCY)
    cold, hot = ports
    network.add_conns(
        Connection(evaporator, f"out{cold}", compressor, "in1", label="suction"),
        Connection(compressor, "out1", closer, "in1", label="discharge"),
        Connection(closer, "out1", condenser, f"in{hot}", label="hot gas"),
        Connection(condenser, f"out{hot}", valve, "in1", label="liquid"),
        Connection(valve, "out1", evaporator, f"in{cold}", label="flashed"),
    )
    engines = {fluid.rpartition("::")[2]: engine}
    network.get_conn("suction").set_attr(
        fluid={fluid: 1}, fluid_engines=engines, v=SWEPT_RATE, td_dew=SUPERHEAT
    )
    return network


def between_dew_points(fluid, T_evap, T_cond, engine=TespyWrapper):
    exchangers = (parts.SimpleHeatExchanger(name, pr=1) for name in ("evaporator", "condenser"))
    network = basic_loop(fluid, *exchangers, engine)
    network.get_conn("suction").set_attr(T_dew=T_evap)
    network.get_conn("liquid").set_attr(T_dew=T_cond, td_bubble=SUBCOOLING)
    return network


def water_to_water(fluid, kind=parts.MovingBoundaryHeatExchanger, engine=TespyWrapper):
    """At 10 to 7 C and 30 to 35 C. Its pressures are still to be fixed."""
    evaporator, condenser = (kind(name, pr1=1, pr2=1) for name in ("evaporator", "condenser"))
    network = basic_loop(fluid, evaporator, condenser, engine, ports=("2", "1"))
    for name, exchanger, port, T_in, T_out in [
        ("source", evaporator, 1, 283.15, 280.15),
        ("sink", condenser, 2, 303.15, 308.15),
    ]:
        inlet = Connection(parts.Source(name), "out1", exchanger, f"in{port}", label=f"{name} in")
        end = parts.Sink(f"{name} return")
        outlet = Connection(exchanger, f"out{port}", end, "in1", label=f"{name} out")
        network.add_conns(inlet, outlet)
        inlet.set_attr(fluid={"water": 1}, p=2e5, T=T_in)
        outlet.set_attr(T=T_out)
    network.get_conn("liquid").set_attr(td_bubble=SUBCOOLING)
    return network


def solved(network, mode="design", **options):
    network.solve(mode, **options)
    network.assert_convergence()
    heat = -network.get_comp("condenser").Q.val_SI
    return {
        "heating_capacity_W": heat,
        "cop_heating": heat / network.get_comp("compressor").P.val_SI,
        "p_evap_kPa": network.get_conn("suction").p.val_SI / 1e3,
        "p_cond_kPa": network.get_conn("discharge").p.val_SI / 1e3,
        "T_discharge_C": network.get_conn("discharge").T.val_SI - 273.15,
    }
