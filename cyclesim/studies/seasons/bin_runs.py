"""Machines of fixed hardware, run at each outdoor temperature of a season."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array
from cyclesim.components.findings import Code
from cyclesim.components.streams.properties import density
from cyclesim.components.streams.secondary import HUMIDITY_KEYS, Secondary
from cyclesim.cycles.judge import INFEASIBLE, OK
from cyclesim.cycles.network import Network
from cyclesim.cycles.plan import plan_of
from cyclesim.cycles.trial import PlannedNodes
from cyclesim.cycles.unknowns import speed_limits, speed_range
from cyclesim.exchange.psychrometrics import specific_volume
from cyclesim.inputs.cycle.rated_humidity import en_wet_bulb
from cyclesim.inputs.scenario import Scenario
from cyclesim.inputs.seasons.season import Season
from cyclesim.studies.bases import Baseline, at_speed_ratio, on_basis, with_own_hardware
from cyclesim.studies.batches import Cases, Outcome, Solver
from cyclesim.studies.seasons.machines import stream_of, with_streams

MEETS_LOAD = 1e-6  # relative: wider than the solver's tolerance on a capacity
FIGURES_OF_POINTS = (
    *("T_sink_out_C", "capacity_W", "cop", "speed_rpm"),
    *("T_evap_C", "T_cond_C", "T_discharge_C"),
)
_UNSHOWN = ("gross_capacity_W", "frost_factor", "auxiliary_share")
_LOWEST, _AS_WRITTEN, _HIGHEST = -1, 0, 1  # speeds
_NEAR_LOAD = 2e-4  # relative: a net capacity this near the load is taken as the load
_MOST_CORRECTIONS = 8

Found = dict[str, Array]  # status, message and figures


class Weather(NamedTuple):
    """The bins that a machine is run in, in K."""

    climate: Array
    outdoor: Array
    inlet: Array | None  # of the outdoor exchanger; None keeps that of the rating point
    outlet: Array  # of the water indoors


class BinRuns(NamedTuple):
    """Some machines in every bin. A run is one machine in one bin, counted machine by machine."""

    season: Season
    solver: Solver
    cases: Cases
    mode: str
    basis: str
    rated: Baseline  # each machine's results at its rating point
    is_built: Array  # whether it has any
    weather: Weather

    def at_given_speed(self) -> Found:
        """Each array has a row for each machine and a column for each bin, as do the next."""
        found, runs = self._blank()
        self._solve(found, runs, lambda n, at: self._network(n, at, np.full(len(at), _AS_WRITTEN)))
        return self._shaped(found)

    def under_load(self, loads: Array) -> Found:
        """A variable-speed machine follows the load, or else runs at the nearer of its limits."""
        found, every = self._blank()
        load = np.broadcast_to(loads, (len(self.cases), len(self.weather.outdoor))).ravel()
        target, speed = load.copy(), np.full(len(load), _AS_WRITTEN)
        varies = np.zeros(len(load), bool)

        def following(written: Network, at: Array) -> Network:
            network = self._network(written, at, target=target[at])
            varies[at] = network.varies_speed
            return network

        def held(written: Network, at: Array) -> Network:
            return self._network(written, at, speed[at])

        # The solver follows a gross capacity, so that is corrected until the net one is the load.
        runs, last_gross, last_net = every, np.zeros(len(load)), np.zeros(len(load))
        for _ in range(_MOST_CORRECTIONS):
            code = self._solve(found, runs, following)
            speed[runs] = np.select(
                [code == Code.BELOW_LOWEST_SPEED, code == Code.ABOVE_HIGHEST_SPEED],
                [_LOWEST, _HIGHEST],
            )
            self._solve(found, runs[speed[runs] != _AS_WRITTEN], held)
            gross, net = found["gross_capacity_W"].copy(), found["capacity_W"].copy()
            miss = net / load - 1
            is_off = varies & (abs(miss) > _NEAR_LOAD) & (speed * miss >= 0) & (net != gross)
            if not (runs := np.flatnonzero(is_off)).size:
                break
            with np.errstate(invalid="ignore", divide="ignore"):
                slope = np.nan_to_num((gross - last_gross) / (net - last_net), nan=1.0)
            target = np.maximum(gross + np.clip(slope, 0.5, 3) * (load - net), 0.1 * load)
            last_gross, last_net = gross, net
        follows = varies & (abs(miss) <= _NEAR_LOAD) & (net != gross)
        found["capacity_W"][follows] = load[follows]

        if self.mode == "cooling":  # with too little lift to run slowly, it runs faster and cycles
            runs = np.flatnonzero(varies & (found["status"] != OK))
            speed[runs] = _AS_WRITTEN
            self._solve(found, runs, held)
        if self.season.settings.mean_outlet:
            runs = np.flatnonzero(found["capacity_W"] > load * (1 + MEETS_LOAD))
            self._solve(found, runs, lambda n, at: self._network(n, at, speed[at], mean=load[at]))
        return self._shaped(found)

    def _blank(self) -> tuple[Found, Array]:
        is_built = np.repeat(self.is_built, len(self.weather.outdoor))
        count = len(is_built)
        found = {"status": np.full(count, INFEASIBLE), "message": np.full(count, "", object)}
        found |= {name: np.full(count, np.nan) for name in (*FIGURES_OF_POINTS, *_UNSHOWN)}
        return found, np.flatnonzero(is_built)

    def _shaped(self, found: Found) -> Found:
        return {name: values.reshape(len(self.cases), -1) for name, values in found.items()}

    def _solve(
        self, found: Found, runs: Array, adapt: Callable[[Network, Array], Network]
    ) -> Array:
        """Fills in these runs, and returns the code of each."""
        if not runs.size:
            return runs
        cases = self.cases[runs // len(self.weather.outdoor)]
        outcome = self.solver.solve(cases, lambda network, rows: adapt(network, runs[rows]))
        for name, values in self._figures(outcome).items():
            found[name][runs] = values
        return outcome.code

    def _figures(self, outcome: Outcome) -> Found:
        mode, season = self.mode, self.season
        capacity = gross = outcome(f"{mode}_capacity_W")
        cop = outcome(f"system_cop_{mode}")
        if mode == "cooling" or season.is_humid:
            capacity, cop = outcome(f"net_{mode}_capacity_W"), outcome(f"net_cop_{mode}")
        clean = cop
        if mode == "heating" and season.estimates_frost:
            frosts = ~np.isnan(outcome("frosted_cop_heating"))
            capacity = np.where(frosts, outcome("frosted_heating_capacity_W"), capacity)
            cop = np.where(frosts, outcome("frosted_cop_heating"), cop)
        auxiliary = outcome("auxiliary_power_W")
        return {name: outcome(name) for name in FIGURES_OF_POINTS} | {
            "status": outcome.status,
            "message": outcome.message,
            "T_sink_out_C": outcome("T_sink_out_C" if mode == "heating" else "T_source_out_C"),
            "capacity_W": capacity,
            "cop": cop,
            "gross_capacity_W": gross,
            "frost_factor": cop / clean,
            "auxiliary_share": auxiliary / (auxiliary + outcome("power_W")),
        }

    def _network(
        self,
        written: Network,
        runs: Array,
        speed: Array | None = None,
        target: Array | None = None,
        mean: Array | None = None,
    ) -> Network:
        """At a `speed`, or delivering a `target`. `mean` is the load of a machine that cycles."""
        machine, bin_ = np.divmod(runs, len(self.weather.outdoor))

        def rated(column: str) -> Array:
            return self.rated(column)[machine]

        network = as_built(written, self.basis, rated, self.solver.scenario)
        view = PlannedNodes(network, plan_of(network))
        if speed_limits(view, "min_speed") and speed is None:
            network = network.replace(capacity=target, varies_speed=True)
        elif speed_limits(view, "min_speed") and speed is not None:
            ratio = np.select([speed == _LOWEST, speed == _HIGHEST], speed_range(view), 1.0)
            network = at_speed_ratio(network, ratio)

        streams = {}
        outside, inside = map(network.sole, ("evaporator", "condenser"))
        if self.mode == "cooling":
            outside, inside = inside, outside
        if self.weather.inlet is not None:
            own, inlet = stream_of(network, outside), self.weather.inlet[bin_]
            if self.season.source == "air":
                streams[outside] = _outdoors(own, stream_of(written, outside), inlet)
            else:
                streams[outside] = own.replace(inlet_temperature=inlet)
        if self.season.sink == "water":
            water = stream_of(network, inside).replace(
                inlet_temperature=None, outlet_temperature=self.weather.outlet[bin_]
            )
            streams[inside] = self._indoors(water, inside, rated, mean)
        return with_streams(network, streams)

    def _indoors(
        self, water: Secondary, name: str, rated: Baseline, mean: Array | None
    ) -> Secondary:
        if self.season.settings.water_flow == "variable":
            rise = rated(f"{name}.secondary_T_out_C") - rated(f"{name}.secondary_T_in_C")
            return water.replace(mass_flow=None, temperature_change=abs(rise))
        if mean is not None:  # the water returns as it would if the load were met steadily
            with np.errstate(invalid="ignore"):
                T_return = water.stream(mean if self.mode == "heating" else -mean).T_in
            return water.replace(inlet_temperature=T_return, outlet_temperature=None)
        return water


def as_built(written: Network, basis: str, rated: Baseline, scenario: Scenario) -> Network:
    """With the compressors, exchangers, flows and charge that it had at its rating point."""
    resized = on_basis(written, basis, rated, resizes=True) if basis == "equal-duty" else written
    return with_own_hardware(resized, written, basis, rated, scenario.settings.held_by_drop_in)


def _outdoors(air: Secondary, written: Secondary, outdoor: Array) -> Secondary:
    """Humid air takes the standard's wet bulbs, unless it has a relative humidity of its own."""
    now = air.replace(inlet_temperature=outdoor)
    if air.is_humid and air.relative_humidity is None:
        now = now.replace(**dict.fromkeys(HUMIDITY_KEYS) | {"wet_bulb": en_wet_bulb(outdoor)})
    if not written.given("volume_flow", "face_velocity"):
        return now
    # Colder air is denser, and has less of its volume taken by water vapour.
    T = air.inlet_temperature
    denser = density("air", None, outdoor) / density("air", None, T)
    drier = specific_volume(*air.air(T)) / specific_volume(*now.air(T))
    return now.replace(mass_flow=air.mass_flow * denser * drier)
