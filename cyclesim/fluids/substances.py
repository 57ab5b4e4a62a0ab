"""A pure substance under one equation of state, built from the bundled data or a user's."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from cyclesim.eos.cubic import set_cubic_parameters
from cyclesim.eos.mbwr import mbwr_terms
from cyclesim.eos.model import COMPONENT, GAS_CONSTANT, Kind, Record, fill_columns
from cyclesim.fluids.catalogue import DATA, citation, read_rows, read_toml

EosName = Literal["reference", "mbwr", "modified-cs", "csd", "pr", "srk"]
EOS_NAMES: tuple[str, ...] = get_args(EosName)  # the most accurate first
KINDS = {
    "reference": Kind.MULTIPARAMETER,
    "mbwr": Kind.MULTIPARAMETER,
    "modified-cs": Kind.MODIFIED_CS,
    "csd": Kind.CSD,
    "pr": Kind.PENG_ROBINSON,
    "srk": Kind.SRK,
}
_CUBIC_SOURCES = {"pr": "Peng and Robinson (1976)", "srk": "Soave (1972)"}
_TERM_TABLES = ("terms", "tau_exponential", "associating", "non_analytic")
_TYPICAL_ACENTRIC = 0.25  # starts the solvers where a source gives none


@dataclass(frozen=True, eq=False)
class Substance:
    name: str
    eos: str
    record: Record  # of dtype COMPONENT
    source: str
    stated: tuple[float, float, float]  # T_min, T_max and p_max, as the source gives them
    allowed: tuple[float, float, float]  # the same, as far as we extrapolate
    T_saturation_max: float = math.inf
    estimated: bool = False


def new_record(
    molar_mass: float, T_c: float, p_c: float, rho_c: float, acentric: float | None = None
) -> Record:
    """A component with its constants in SI per mole, and no equation yet."""
    record = np.zeros(1, COMPONENT)[0]
    record["molar_mass"], record["gas_constant"] = molar_mass, GAS_CONSTANT
    record["T_critical"], record["p_critical"], record["rho_critical"] = T_c, p_c, rho_c
    record["acentric"] = _TYPICAL_ACENTRIC if acentric is None else acentric
    return record


def set_cp_polynomial(record: Record, coefficients: Sequence[float], T_unit: float = 1.0) -> None:
    """The ideal gas, as cp/R = sum c_k (T/T_unit)^k."""
    terms = [{"c": c / T_unit**k, "t": k} for k, c in enumerate(coefficients)]
    fill_columns(record["cp_powers"], terms)


def set_cp_table(record: Record, T: Sequence[float], molar_cp: Sequence[float]) -> None:
    """The ideal gas, as a least-squares polynomial through a table, of at most third degree."""
    cp_over_R = np.divide(molar_cp, GAS_CONSTANT)
    set_cp_polynomial(
        record, list(np.polynomial.polynomial.polyfit(T, cp_over_R, min(3, len(T) - 1)))
    )


def copy_ideal_gas(record: Record, name: str) -> None:
    """Give a component the ideal gas of a bundled fluid."""
    if reference := bundled(name, "reference"):
        for table in ("cp_powers", "cp_einstein"):
            record[table] = reference.record[table]
    elif "cp_polynomial" in (constants := read_toml("constants.toml")[name]):
        set_cp_polynomial(record, constants["cp_polynomial"])
    else:
        set_cp_table(record, constants["cp_T"], constants["cp_J_molK"])


def cubic(
    name: str, eos: str, record: Record, source: str, T_min: float | None = None
) -> Substance:
    """Complete a record that has its constants and ideal gas. A rho_critical of 0 is unknown."""
    T_c, p_c, rho_c = record["T_critical"], record["p_critical"], record["rho_critical"]
    set_cubic_parameters(record, KINDS[eos], p_c / (rho_c * GAS_CONSTANT * T_c) if rho_c else None)
    T_min = T_min or 0.4 * T_c
    stated, allowed = (
        (T_min, max(1.5 * T_c, 500.0), 5 * p_c),
        (T_min, max(2 * T_c, 600.0), 20 * p_c),
    )
    source = f"{_CUBIC_SOURCES[eos]} with volume translation; constants: {source}"
    return Substance(name, eos, record, source, stated, allowed, estimated=True)


def hard_sphere(
    name: str,
    eos: str,
    record: Record,
    source: str,
    a: Sequence[float],
    b: Sequence[float],
    T_range: tuple[float, float],
) -> Substance:
    """Complete a record that has its constants and ideal gas.

    a is in Pa m6/mol2 and b in m3/mol. For `modified-cs` both are polynomials in T; for `csd`,
    b is, and a = a[0] exp(a[1] T + a[2] T^2).
    """
    record["a"][: len(a)], record["b"][: len(b)] = a, b
    if eos == "csd":
        record["a"][0] = math.log(a[0])
    record["T_fitted_max"] = T_range[1]
    T_c, p_c = record["T_critical"], record["p_critical"]
    # Far above their fitted range, CSD's a(T) and b(T) open a false second two-phase region.
    T_max = max(T_range[1], 1.3 * T_c) if eos == "csd" else max(1.5 * T_c, 500.0)
    allowed = (T_range[0], T_max, 10 * p_c)
    # These equations' own critical points are some kelvins too high, so the real one is a limit.
    return Substance(name, eos, record, source, (*T_range, 2 * p_c), allowed, T_saturation_max=T_c)


def _reference(name: str) -> Substance | None:
    if not (DATA / "reference" / f"{name}.toml").exists():
        return None
    data = read_toml(f"reference/{name}.toml")
    constants = ("molar_mass", "T_critical", "p_critical", "rho_critical", "acentric")
    record = new_record(*(data[key] for key in constants))
    for key in ("gas_constant", "T_reducing", "rho_reducing"):
        record[key] = data[key]
    for table in ("cp_powers", "cp_einstein", *_TERM_TABLES):
        fill_columns(record[table], data.get(table, []))
    # Water's limit is its triple point, which lies a hundredth of a kelvin above 0 C.
    T_min = min(data["T_min"], max(data["T_triple"], 0.45 * data["T_critical"]))
    T_min = 273.15 if T_min == 273.16 else T_min
    stated = (data["T_min"], data["T_max"], data["p_max"])
    allowed = (T_min, 1.5 * data["T_max"], max(data["p_max"], 5 * data["p_critical"]))
    return Substance(name, "reference", record, citation(data["source"]), stated, allowed)


def _mbwr(name: str) -> Substance | None:
    data, reference = read_toml("mbwr.toml").get(name), bundled(name, "reference")
    if data is None or reference is None:
        return None
    p_c, acentric = reference.record["p_critical"], reference.record["acentric"]
    record = new_record(data["M"] * 1e-3, data["T_c"], p_c, data["rho_c"] * 1e3, acentric)
    record["gas_constant"] = data["R"] * 100
    record["T_reducing"], record["rho_reducing"] = data["T_c"], data["rho_c"] * 1e3
    fill_columns(record["terms"], mbwr_terms(data["b"], data["R"], data["T_c"], data["rho_c"]))
    source = data["source"]
    if "cp" in data:
        set_cp_polynomial(record, data["cp"], data["T_c"])
    else:
        copy_ideal_gas(record, name)
        source += f"; ideal gas: {reference.source}"
    # The transcription gives no upper limits, so these are assumed.
    T_min, T_max = data["T_min"], min(reference.stated[1], 600.0)
    return Substance(name, "mbwr", record, source, (T_min, T_max, 35e6), (T_min, 1.2 * T_max, 60e6))


def _numbers(table: str, name: str) -> dict[str, Any]:
    row = next((row for row in read_rows(table) if row["fluid"] == name), {})
    return {key: float(value) for key, value in row.items() if key != "fluid"}


def _csd(name: str) -> Substance | None:
    if not (row := _numbers("csd.csv", name)):
        return None
    M, T_c = row["M_g_mol"] * 1e-3, row["Tc_K"]
    record = new_record(M, T_c, row["pc_kPa"] * 1e3, 1e3 / row["vc_m3_kmol"])
    set_cp_polynomial(record, [row[f"C{k}"] for k in range(4)], T_c)
    a, b = [row["A0"] * 1e-3, row["A1"], row["A2"]], [row[f"B{k}"] * 1e-3 for k in range(3)]
    source = "Y. M. Park (1992), Thermodynamic and Transport Properties of CFC Alternatives I"
    substance = hard_sphere(name, "csd", record, source, a, b, (150.0, 500.0))
    return dataclasses.replace(substance, allowed=(150.0, 500.0, substance.allowed[2]))


def _modified_cs(name: str) -> Substance | None:
    if not (row := _numbers("modified_cs.csv", name)):
        return None
    M = row["M_g_mol"] * 1e-3
    record = new_record(M, row["Tc_K"], row["pc_kPa"] * 1e3, 1 / (row["vc_m3_kg"] * M))
    copy_ideal_gas(record, name)
    a, b = [row[f"a{k}"] * 1e3 * M * M for k in range(4)], [row[f"b{k}"] * M for k in range(4)]
    reference = bundled(name, "reference")
    source = (
        "M. S. Kim, T. S. Kim and S. T. Ro (1991), Estimation of Thermodynamic Properties of "
        "Refrigerant Mixtures Using a Modified Carnahan-Starling Equation of State; ideal gas: "
        + (reference.source if reference else read_toml("constants.toml")[name]["source"])
    )
    T_range = (row["T_min_K"], row["T_max_K"])
    substance = hard_sphere(name, "modified-cs", record, source, a, b, T_range)
    return dataclasses.replace(substance, stated=(row["T_trusted_K"], *substance.stated[1:]))


def _bundled_cubic(eos: str, name: str) -> Substance | None:
    if reference := bundled(name, "reference"):
        keys = ("molar_mass", "T_critical", "p_critical", "rho_critical", "acentric")
        record = new_record(*(reference.record[key] for key in keys))
        source, T_min = reference.source, reference.allowed[0]
    elif "acentric" in (data := read_toml("constants.toml").get(name, {})):
        M, p_c, rho_c = data["M"] * 1e-3, data["p_c"] * 1e3, 1e6 / data["v_c"]
        record = new_record(M, data["T_c"], p_c, rho_c, data["acentric"])
        source, T_min = data["source"], data["cp_T"][0]
    else:
        return None
    copy_ideal_gas(record, name)
    return cubic(name, eos, record, source, T_min)


_BUILDERS: dict[str, Callable[[str], Substance | None]] = {
    "reference": _reference,
    "mbwr": _mbwr,
    "modified-cs": _modified_cs,
    "csd": _csd,
    "pr": functools.partial(_bundled_cubic, "pr"),
    "srk": functools.partial(_bundled_cubic, "srk"),
}


@functools.cache
def bundled(name: str, eos: str) -> Substance | None:
    """A bundled pure fluid under an equation of state, or None if it has no such coefficients."""
    return _BUILDERS[eos](name)
