"""Each layout beside the same cycle worked out here, step by step, on CoolProp."""

import CoolProp as cp
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

import cyclesim
from tests.machines import case
from tests.oracles import coolprop, published

ZERO = 273.15


class Oracle:
    """The textbook cycle of `tests.machines`, for a pure fluid."""

    def __init__(self, fluid, T_evap=ZERO, p_high=None, T_outlet=ZERO + 42):
        self.fluid = fluid
        self.p_low = self("P", T=T_evap, Q=1)
        self.p_high = p_high or self("P", T=ZERO + 45, Q=1)
        self.h_gas = self("H", P=self.p_low, T=T_evap + 5)
        self.h_liquid = self("H", P=self.p_high, T=T_outlet)

    def __call__(self, output, **inputs):
        return PropsSI(output, *(item for pair in inputs.items() for item in pair), self.fluid)

    def compress(self, h, p_in, p_out):
        return h + (self("H", P=p_out, S=self("S", P=p_in, H=h)) - h) / 0.7

    def cop(self, warming=0.0):
        h2 = self.compress(self.h_gas + warming, self.p_low, self.p_high)
        return (h2 - self.h_liquid) / (h2 - self.h_gas - warming)

    def two_stage_cop(self, p_mid, h_injected, h_main, warming=0.0):
        share = (self.h_liquid - h_main) / (h_injected - h_main)  # of the condenser's flow
        h1 = self.h_gas + warming
        h2 = self.compress(h1, self.p_low, p_mid)
        h3 = share * h_injected + (1 - share) * h2
        h4 = self.compress(h3, p_mid, self.p_high)
        return (h4 - self.h_liquid) / ((1 - share) * (h2 - h1) + h4 - h3)


@pytest.mark.parametrize("row", [*published("ideal_cycles.csv").itertuples()], ids=lambda r: r[1])
def test_ideal_cycles_match_cycle_d(row):
    fluid, T_evap, superheat = cyclesim.Fluid(row.refrigerant), (20 + 459.67) / 1.8, 0.0
    if row.superheat_required:  # just enough for a saturated discharge
        p = fluid.state(T=T_evap, q=1).p
        superheat = fluid.state(p=p, s=fluid.state(T=ZERO + 30, q=1).s).T - T_evap
    result = case(
        row.refrigerant,
        compressor={"isentropic_efficiency": 1},
        evaporator={"saturation_temperature": "20 F", "superheat": f"{superheat} K"},
        condenser={"saturation_temperature": "30 C", "subcooling": "0 K"},
    )
    assert result.cop_cooling == approx(
        row.COP, rel=0.0015 if len(fluid.components) == 1 else 0.004
    )
    assert result.T_discharge_C == approx(row.T_discharge_C, abs=0.5)


def test_basic():
    oracle, result = Oracle("R134a"), case("R134a", compressor__volumetric_efficiency=0.9)
    flow = 0.9 * 1e-3 * oracle("D", P=oracle.p_low, H=oracle.h_gas)
    assert result.cop_heating == approx(oracle.cop(), rel=1e-7)
    assert result.cooling_capacity_W == approx(flow * (oracle.h_gas - oracle.h_liquid), rel=1e-7)
    assert (result.isentropic_efficiency, result.volumetric_efficiency) == approx((0.7, 0.9))


def test_suction_line_exchanger():
    oracle = Oracle("R290")
    warming = 0.6 * (oracle("H", P=oracle.p_low, T=ZERO + 42) - oracle.h_gas)
    result = case("R290", suction_line={"effectiveness": 0.6})
    assert result.cop_heating == approx(oracle.cop(warming), rel=1e-7)
    assert result.suction_line_heat_W == approx(warming * result.mass_flow_kg_s, rel=1e-7)


@pytest.mark.parametrize("effectiveness", [None, 0.5])
def test_economiser(effectiveness):
    oracle = Oracle("R32", ZERO - 20)
    p_mid = np.sqrt(oracle.p_low * oracle.p_high)
    T_mid = oracle("T", P=p_mid, Q=1)
    streams = oracle("H", P=p_mid, T=T_mid + 4), oracle("H", P=oracle.p_high, T=T_mid + 6)
    warming = (effectiveness or 0) * (oracle("H", P=oracle.p_low, T=T_mid + 6) - oracle.h_gas)
    result = case(
        "R32",
        layout="economiser",
        injection={"superheat": "4 K", "approach": "6 K"},
        suction_line=effectiveness and {"effectiveness": effectiveness},
        evaporator__saturation_temperature="-20 C",
    )
    assert result.cop_heating == approx(oracle.two_stage_cop(p_mid, *streams, warming), rel=1e-7)


def test_flash_tank():
    oracle = Oracle("R717")
    p_mid = oracle("P", T=ZERO + 15, Q=1)
    expected = oracle.two_stage_cop(p_mid, oracle("H", P=p_mid, Q=1), oracle("H", P=p_mid, Q=0))
    result = case("R717", layout="flash-tank", injection={"saturation_temperature": "15 C"})
    assert result.cop_heating == approx(expected, rel=1e-7)


def test_a_high_stage_settles_where_it_swallows_both_flows():
    oracle = Oracle("R134a")
    low_flow = 1e-3 * oracle("D", P=oracle.p_low, H=oracle.h_gas)

    def surplus(p):
        vapour, quality = oracle("H", P=p, Q=1), oracle("Q", P=p, H=oracle.h_liquid)
        mixed = quality * vapour + (1 - quality) * oracle.compress(oracle.h_gas, oracle.p_low, p)
        return 0.6e-3 * oracle("D", P=p, H=mixed) - low_flow / (1 - quality)

    stage = {"isentropic_efficiency": 0.7, "displacement": "12 cm3", "speed": "50 Hz"}
    result = case("R134a", layout="flash-tank", high_stage=stage)
    assert result.p_injection_kPa * 1e3 == approx(brentq(surplus, 3.5e5, 9e5), rel=1e-7)


def test_a_flash_tank_sends_a_leaner_blend_to_the_evaporator():
    names, z = ["R32", "R1234yf"], [0.4, 0.6]

    def state(x, phase, *inputs):
        fluid = coolprop(names, x)
        if phase is not None:
            fluid.specify_phase(phase)
        fluid.update(*inputs)
        return fluid

    def compress(x, h, p_in, p_out):
        s = state(x, cp.iphase_gas, cp.HmassP_INPUTS, h, p_in).smass()
        return h + (state(x, cp.iphase_gas, cp.PSmass_INPUTS, p_out, s).hmass() - h) / 0.7

    p_high, p_mid = state(z, None, cp.QT_INPUTS, 1, ZERO + 45).p(), 9e5
    T_liquid = state(z, None, cp.PQ_INPUTS, p_high, 0).T() - 3
    h_liquid = state(z, cp.iphase_liquid, cp.PT_INPUTS, p_high, T_liquid).hmass()
    molar = brentq(lambda q: state(z, None, cp.PQ_INPUTS, p_mid, q).hmass() - h_liquid, 0.05, 0.6)
    tank = state(z, None, cp.PQ_INPUTS, p_mid, molar)
    x, vapour = tank.mole_fractions_liquid(), tank.mole_fractions_vapor()
    injected = state(vapour, cp.iphase_gas, cp.PT_INPUTS, p_mid, tank.T())
    share = molar * injected.molar_mass() / tank.molar_mass()
    p_low = state(x, None, cp.QT_INPUTS, 1, ZERO).p()
    h1 = state(x, cp.iphase_gas, cp.PT_INPUTS, p_low, ZERO + 5).hmass()
    h2 = compress(x, h1, p_low, p_mid)
    h3 = share * injected.hmass() + (1 - share) * h2
    h4 = compress(z, h3, p_mid, p_high)

    result = case(
        {"mole_fractions": dict(zip(names, z, strict=True))},
        layout="flash-tank",
        injection={"pressure": "9 bar"},
        evaporator__saturation_basis="dew",
        condenser__saturation_basis="dew",
    )
    assert x[0] < 0.37
    assert result.p_evap_kPa * 1e3 == approx(p_low, rel=1e-6)
    assert result.cop_heating == approx((h4 - h_liquid) / ((1 - share) * (h2 - h1) + h4 - h3), 1e-5)


def test_transcritical_at_a_given_and_at_the_best_pressure():
    def cop(p):
        return Oracle("CO2", ZERO, p, ZERO + 38).cop()

    def solve(pressure):
        condenser = {"pressure": pressure, "outlet_temperature": "38 C"}
        return case("R744", layout="transcritical", condenser=condenser)

    assert solve("110 bar").cop_heating == approx(cop(110e5), rel=1e-7)
    best = minimize_scalar(lambda p: -cop(p), bounds=(8e6, 13e6), method="bounded")
    found = solve("optimal")
    assert found.p_cond_kPa * 1e3 == approx(best.x, rel=1e-3)
    assert found.cop_heating == approx(-best.fun, rel=1e-6)
    assert found.message == ""


@pytest.mark.parametrize("basis", ["dew", "bubble", "mean"])
def test_saturation_basis_of_a_blend(basis):
    result = case("R407C", evaporator__saturation_basis=basis, condenser__saturation_basis=basis)
    blend = cyclesim.Fluid("R407C")
    oracle = coolprop(blend.components, blend.mole_fractions.values())

    def T(p_kPa, molar_quality):
        oracle.update(cp.PQ_INPUTS, p_kPa * 1e3, molar_quality)
        return oracle.T() - ZERO

    bubble, dew = T(result.p_cond_kPa, 0), T(result.p_cond_kPa, 1)
    assert {"dew": dew, "bubble": bubble, "mean": (dew + bubble) / 2}[basis] == approx(45, abs=1e-6)
    assert result.condenser_glide_K == approx(dew - bubble, abs=1e-6)
    assert result.T_liquid_C == approx(bubble - 3, abs=1e-6)
    bubble, dew = T(result.p_evap_kPa, 0), T(result.p_evap_kPa, 1)
    mean = dew - result.evaporator_glide_K / 2
    assert {"dew": dew, "bubble": bubble, "mean": mean}[basis] == approx(0, abs=1e-6)
    assert 0.6 < result.evaporator_glide_K / (dew - bubble) < 0.85  # it enters a quarter evaporated
    assert result.T_suction_C == approx(dew + 5, abs=1e-6)


@pytest.mark.parametrize("eos", ["csd", "modified-cs", "mbwr", "pr", "srk"])
def test_any_equation_drives_a_cycle(eos):
    result = case({"fluid": "R152a", "eos": eos})
    assert result.eos == eos
    assert result.cop_heating == approx(Oracle("R152A").cop(), rel=0.03)
