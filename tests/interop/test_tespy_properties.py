"""TespyWrapper, call by call, against TESPy's own wrapper of CoolProp."""

import copy
import pickle
import subprocess
import sys

import pytest
from tespy.tools.fluid_properties.wrappers import CoolPropWrapper, FluidPropertyWrapper

from cyclesim import Fluid, InputError
from cyclesim.fluids import catalogue
from cyclesim.interop import TespyWrapper

BLEND = "R32[0.3]&R1234yf[0.7]|molar"


def test_it_overrides_every_method():
    public = {name for name in vars(FluidPropertyWrapper) if not name.startswith("_")}
    assert public <= set(vars(TespyWrapper))


@pytest.mark.parametrize("fluid", ["R134a", "R290", "CO2", BLEND])
def test_properties_are_coolprops(fluid):
    def figures(wrapper):
        p = wrapper.p_dew(280.0)
        h0, s0 = wrapper.h_pT(p, 230.0), wrapper.s_pT(p, 230.0)  # the two may differ in their zero
        found = [p, wrapper.p_bubble(280.0), wrapper.T_dew(p), wrapper.T_bubble(p)]
        found += [wrapper.T_sat(p), wrapper.d_QT(0, 280.0), wrapper.d_QT(1, 280.0)]
        found += [wrapper.h_pQ(p, 1) - h0, wrapper.h_QT(1, 280.0) - h0, wrapper._molar_mass]
        found += [wrapper.s_QT(1, 280.0) - s0]
        for T in (255.0, 320.0):
            h, s = wrapper.h_pT(p, T), wrapper.s_pT(p, T)
            found += [h - h0, s - s0, wrapper.d_pT(p, T), wrapper.T_ph(p, h), wrapper.T_ps(p, s)]
            found += [wrapper.d_ph(p, h), wrapper.s_ph(p, h) - s0, wrapper.h_ps(p, s) - h0]
        wet = (wrapper.h_pQ(p, 0) + wrapper.h_pQ(p, 1)) / 2
        return [*found, wrapper.isentropic(p, h, 2 * p) - h, wrapper.T_ph(p, wet)]

    assert figures(TespyWrapper(fluid)) == pytest.approx(figures(CoolPropWrapper(fluid)), rel=2e-5)


@pytest.mark.parametrize(
    ("p", "h"), [(4e6, 180e3), (4e6, 300e3), (4e6, 440e3), (9e6, 220e3), (9e6, 450e3)]
)
def test_phase_and_quality_are_coolprops(p, h):
    ours, theirs = TespyWrapper("CO2"), CoolPropWrapper("CO2")
    assert ours.phase_ph(p, h) == theirs.phase_ph(p, h)
    assert ours.Q_ph(p, h) == pytest.approx(theirs.Q_ph(p, h), abs=1e-5)


def test_a_blend_glides_and_its_quality_is_by_mass():
    wrapper, p = TespyWrapper("R407C"), 6e5
    h = wrapper.h_pQ(p, 0.4)
    T = wrapper.T_ph(p, h)
    state = Fluid("R407C").state(p=p, T=T)
    assert 0.6 * state.liquid.h + 0.4 * state.vapour.h == pytest.approx(h)
    assert wrapper.T_bubble(p) + 1 < T < wrapper.T_dew(p) - 1
    assert (wrapper.phase_ph(p, h), wrapper.Q_ph(p, h)) == ("tp", pytest.approx(0.4))
    assert (wrapper.p_sat_TQ(T, 0.4), wrapper.h_pT(p, T)) == pytest.approx((p, h))
    assert wrapper.p_dew(T) < wrapper.p_sat(T) < wrapper.p_bubble(T)


def test_transport_is_near_coolprops():
    def figures(wrapper):
        found = [wrapper.viscosity_pQ(5e5, 0), wrapper.viscosity_pQ(5e5, 1)]
        for T in (260.0, 320.0):
            h = wrapper.h_pT(5e5, T)
            found += [wrapper.viscosity_pT(5e5, T), wrapper.viscosity_ph(5e5, h)]
            found += [wrapper.conductivity_pT(5e5, T), wrapper.conductivity_ph(5e5, h)]
        return found

    ours = TespyWrapper("R134a")
    assert figures(ours) == pytest.approx(figures(CoolPropWrapper("R134a")), rel=0.04)
    liquid, vapour = figures(ours)[:2]
    assert ours.viscosity_pQ(5e5, 0.5) == pytest.approx(2 / (1 / liquid + 1 / vapour))


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("T_dew", (9e6,), "critical point"),
        ("h_pT", (1e5, 50.0), "colder"),
        ("T_ph", (-1.0, 4e5), "positive"),
        ("T_ph", (1e5, float("nan")), "finite"),
        ("h_pQ", (1e5, 1.2), "from 0 to 1"),
        ("conductivity_ph", (1e6, 3e5), "no conductivity"),
    ],
)
@pytest.mark.parametrize("fluid", ["R32", "R454B"])
def test_no_state_is_the_error_that_tespy_catches(fluid, method, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        getattr(TespyWrapper(fluid), method)(*arguments)


def test_every_fluid_has_limits_that_tespy_can_use():
    for name in [*catalogue.pure_fluids(), *catalogue.blends()]:
        wrapper = TespyWrapper(name)
        assert 0 < wrapper._p_min < wrapper._p_crit < wrapper._p_max, name
        assert wrapper._T_min < wrapper._T_crit < wrapper._T_max, name


def test_ways_to_name_a_fluid():
    def dew(*name, **options):
        return TespyWrapper(*name, **options).T_dew(1e6)

    assert dew("R32[0.689]&R1234yf[0.311]|mass") == pytest.approx(dew("R454B"), rel=1e-12)
    assert dew("R454B.mix") == dew("R-454B", "HEOS") == dew("R454B")
    assert dew("R290", "pr") == Fluid("R290", "pr").state(p=1e6, q=1).T != dew("propane")
    assert TespyWrapper("R290", reference="ASHRAE").h_QT(0, 233.15) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("R454", {}, "Give its letter"),
        ("R32[0.3]&R1234yf[0.7]", {}, "end with"),
        ("R32&R1234yf|mass", {}, "cannot read"),
        ("R32[0.5]&R32[0.5]|mass", {}, "once"),
        ("R32[0.3]&R1234yf[0.6]|mass", {}, "sum to 0.9"),
        ("R32", {"back_end": "REFPROP"}, "unknown eos"),
        ("R32", {"referense": "IIR"}, "no option"),
    ],
)
def test_a_bad_name_is_explained(name, options, cause):
    with pytest.raises(InputError, match=cause):
        TespyWrapper(name, **options)


def test_a_copy_keeps_its_options():
    wrapper = TespyWrapper(BLEND, "pr", reference="NBP")
    h = wrapper.h_pT(1e6, 330.0)
    for twin in (copy.deepcopy(wrapper), pickle.loads(pickle.dumps(wrapper))):
        assert twin.h_pT(1e6, 330.0) == h


def test_without_tespy_only_the_wrapper_is_missing():
    code = (
        "import sys; sys.modules['tespy'] = None; import cyclesim.interop; print('imported');"
        "from cyclesim.interop import TespyWrapper"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "imported\n"
    assert "pip install 'cyclesim[tespy]'" in done.stderr
