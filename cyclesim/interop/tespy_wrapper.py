"""A property engine for TESPy."""

import functools
import math
import re
from typing import Any

from cyclesim.errors import InputError, StateError
from cyclesim.fluids.fluid import Fluid, medium_of
from cyclesim.interop.scalar_flash import Point, ScalarFlash

try:
    from tespy.tools.fluid_properties.wrappers import FluidPropertyWrapper, wrapper_registry
except ModuleNotFoundError as error:
    if (error.name or "").partition(".")[0] != "tespy":
        raise
    raise ModuleNotFoundError(
        "TespyWrapper needs TESPy. Install it with: pip install 'cyclesim[tespy]'", name="tespy"
    ) from None

_OPTIONS = ("files", "reference", "transport")
_BASES = {"mass": "mass", "molar": "mole"}
_SHARE = re.compile(
    r"(?P<name>[^\[\]]+)\[\s*(?P<fraction>(?:\d+\.?\d*|\.\d+)(?:[eE]-?\d+)?)\s*\]\s*"
)


@wrapper_registry  # so that TESPy finds it by name when it loads a network
class TespyWrapper(FluidPropertyWrapper):
    """A `Fluid` in TESPy: `set_attr(fluid={"R454B": 1}, fluid_engines={"R454B": TespyWrapper})`.

    fluid: a name, the path of a fluid file, or a blend such as "R32[0.3]&R1234yf[0.7]|mass".
    back_end: an `eos` of `Fluid`, which TESPy takes from a name such as "pr::R290".
    options: `files`, `reference` and `transport`, as for `Fluid`.

    Every method takes and returns numbers in SI units per unit mass. Q is the vapour's share of
    the mass. A state that does not exist raises StateError, which is the ValueError that TESPy
    catches.
    """

    def __init__(self, fluid: str, back_end: str | None = None, **options: Any) -> None:
        super().__init__(fluid, back_end)
        if unknown := [name for name in options if name not in _OPTIONS]:
            raise InputError(
                f"TespyWrapper has no option {unknown[0]!r}. It has {', '.join(_OPTIONS)}."
            )
        self._options = options
        named, basis = _name_or_fractions(fluid)
        eos = "reference" if back_end == "HEOS" else back_end  # CoolProp's name for the same
        self.refrigerant = own = Fluid(named, eos, basis=_BASES[basis], **options)
        self.mixture_type = basis if len(own.components) > 1 else None
        self._at = ScalarFlash(own).at

        # TESPy reads these to bound its variables and to make starting values.
        medium = medium_of(own)
        self._molar_mass = float(own.molar_mass)
        self._T_min, self._T_max = float(own.T_min), float(own.T_max)
        self._p_max = float(medium.member("p_max"))
        self._T_crit, self._p_crit, self._rho_crit = _top_of_dome(own)

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(type(self), **self._options), (self.fluid, self.back_end)

    @functools.cached_property
    def _p_min(self) -> float:
        """The lowest bubble pressure. Below it, only the vapour is sure to exist."""
        return float(self.refrigerant.envelope().p[0])

    def _is_below_T_critical(self, T: float) -> bool:
        return self._T_crit > T

    def get_T_max(self, p: float) -> float:
        return self._T_max

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def T_ph(self, p: float, h: float) -> float:
        return self._at("p", p, "h", h).T

    def s_ph(self, p: float, h: float) -> float:
        return self._at("p", p, "h", h).s

    def d_ph(self, p: float, h: float) -> float:
        return self._at("p", p, "h", h).rho

    def T_ps(self, p: float, s: float) -> float:
        return self._at("p", p, "s", s).T

    def h_ps(self, p: float, s: float) -> float:
        return self._at("p", p, "s", s).h

    def h_pT(self, p: float, T: float) -> float:
        return self._at("T", T, "p", p).h

    def s_pT(self, p: float, T: float) -> float:
        return self._at("T", T, "p", p).s

    def d_pT(self, p: float, T: float) -> float:
        return self._at("T", T, "p", p).rho

    def h_pQ(self, p: float, Q: float) -> float:
        return self._at("p", p, "q", Q).h

    def h_QT(self, Q: float, T: float) -> float:
        return self._at("T", T, "q", Q).h

    def s_QT(self, Q: float, T: float) -> float:
        return self._at("T", T, "q", Q).s

    def d_QT(self, Q: float, T: float) -> float:
        return self._at("T", T, "q", Q).rho

    def T_dew(self, p: float) -> float:
        return self._at("p", p, "q", 1.0).T

    def T_bubble(self, p: float) -> float:
        return self._at("p", p, "q", 0.0).T

    def T_sat(self, p: float) -> float:
        """A blend's is its bubble point, as in TESPy's own wrapper."""
        return self.T_bubble(p)

    def p_sat_TQ(self, T: float, Q: float) -> float:
        return self._at("T", T, "q", Q).p

    def p_dew(self, T: float) -> float:
        return self.p_sat_TQ(T, 1.0)

    def p_bubble(self, T: float) -> float:
        return self.p_sat_TQ(T, 0.0)

    def p_sat(self, T: float) -> float:
        """A blend's is at a quality of one half, as in TESPy's own wrapper."""
        return self.p_sat_TQ(T, 0.5)

    def Q_ph(self, p: float, h: float) -> float:
        """0 for liquid and 1 for vapour, however far from saturation; -1 above the dome."""
        point = self._at("p", p, "h", h)
        if not math.isnan(point.q):
            return point.q
        if p >= self._p_crit:
            return -1.0
        return 0.0 if point.rho > self._rho_crit else 1.0

    def phase_ph(self, p: float, h: float) -> str:
        """Liquid "l", two-phase "tp", gas "g" or supercritical "sc"."""
        quality = self.Q_ph(p, h)
        if quality < 0:
            return "l" if self.T_ph(p, h) < self._T_crit else "sc"
        return {0.0: "l", 1.0: "g"}.get(quality, "tp")

    def viscosity_ph(self, p: float, h: float) -> float:
        return self._viscosity(self._at("p", p, "h", h))

    def viscosity_pT(self, p: float, T: float) -> float:
        return self._viscosity(self._at("T", T, "p", p))

    def viscosity_pQ(self, p: float, Q: float) -> float:
        return self._viscosity(self._at("p", p, "q", Q))

    def conductivity_ph(self, p: float, h: float) -> float:
        return self._of_one_phase("conductivity", self._at("p", p, "h", h))

    def conductivity_pT(self, p: float, T: float) -> float:
        return self._of_one_phase("conductivity", self._at("T", T, "p", p))

    def _viscosity(self, point: Point) -> float:
        """In two phases it is TESPy's own mean: 1/mu = q/mu_dew + (1 - q)/mu_bubble."""
        if not 0 < point.q < 1:
            return self._of_one_phase("viscosity", point)
        bubble, dew = self.viscosity_pQ(point.p, 0.0), self.viscosity_pQ(point.p, 1.0)
        return 1 / (point.q / dew + (1 - point.q) / bubble)

    def _of_one_phase(self, name: str, point: Point) -> float:
        if math.isnan(point.q):
            state = self.refrigerant.state(T=point.T, p=point.p)
        else:  # a state that is meant to be on a line may be a rounding error inside it
            state = self.refrigerant.state(p=point.p, q=round(point.q, 9))
        if math.isnan(value := float(getattr(state, name))):
            raise StateError(f"{self.refrigerant.name} has no {name} at {state}.")
        return value


def _name_or_fractions(text: str) -> tuple[str | dict[str, float], str]:
    """What `Fluid` takes for a fluid as TESPy writes it, and TESPy's word for the basis."""
    if "[" not in text and "&" not in text:
        return re.sub(r"(?i)\.mix$", "", text), "mass"  # CoolProp's mark of a true mixture
    listed, _, basis = text.partition("|")
    shares = [_SHARE.fullmatch(part) for part in listed.split("&")]
    fractions = {share["name"].strip(): float(share["fraction"]) for share in shares if share}
    if basis not in _BASES or len(fractions) != len(shares):
        raise InputError(
            f"cannot read the blend {text!r}. Name each component once, as in "
            "'R32[0.3]&R1234yf[0.7]|mass', and end with |mass or |molar."
        )
    return fractions, basis


def _top_of_dome(fluid: Fluid) -> tuple[float, float, float]:
    """T, p and rho at the critical point or, if a blend has none, where its dew line ends."""
    T, p, rho = fluid.critical_point
    if math.isnan(p):
        T = medium_of(fluid).T_saturation_max - 0.5
        dew, bubble = fluid.state(T=T, q=1.0), fluid.state(T=T, q=0.0)
        p, rho = dew.p, (dew.rho + bubble.rho) / 2
    return float(T), float(p), float(rho)
