"""Write cyclesim's reference equations, fluid catalogue and bibliography.

    pip install -e ".[tools]" && python tools/write_fluid_data.py

The coefficients are those of the cited papers, read from the compilation in CoolProp (MIT
licence). GWP and ODP are read from the tables of the `chemicals` package (MIT licence).
"""

import csv
import json
import re
from collections import defaultdict
from pathlib import Path

import CoolProp
from chemicals.environment import GWP, ODP, GWP_methods, ODP_methods
from CoolProp.CoolProp import AbstractState, get_fluid_param_string

DATA = Path(__file__).parents[1] / "cyclesim" / "fluids" / "data"

# name: chemical name, then other names
REFERENCE_FLUIDS = {
    "R11": "trichlorofluoromethane",
    "R12": "dichlorodifluoromethane",
    "R13": "chlorotrifluoromethane",
    "R13I1": "trifluoroiodomethane;CF3I",
    "R14": "tetrafluoromethane;CF4",
    "R21": "dichlorofluoromethane",
    "R22": "chlorodifluoromethane",
    "R23": "trifluoromethane",
    "R32": "difluoromethane",
    "R40": "chloromethane;methyl chloride",
    "R41": "fluoromethane",
    "R50": "methane;CH4",
    "R113": "1,1,2-trichloro-1,2,2-trifluoroethane",
    "R114": "1,2-dichloro-1,1,2,2-tetrafluoroethane",
    "R115": "chloropentafluoroethane",
    "R116": "hexafluoroethane",
    "R123": "2,2-dichloro-1,1,1-trifluoroethane",
    "R124": "2-chloro-1,1,1,2-tetrafluoroethane",
    "R125": "pentafluoroethane",
    "R134a": "1,1,1,2-tetrafluoroethane",
    "R141b": "1,1-dichloro-1-fluoroethane",
    "R142b": "1-chloro-1,1-difluoroethane",
    "R143a": "1,1,1-trifluoroethane",
    "R152a": "1,1-difluoroethane",
    "R161": "fluoroethane",
    "R170": "ethane;C2H6",
    "RE170": "dimethyl ether;DME",
    "R218": "octafluoropropane",
    "R227ea": "1,1,1,2,3,3,3-heptafluoropropane",
    "R236ea": "1,1,1,2,3,3-hexafluoropropane",
    "R236fa": "1,1,1,3,3,3-hexafluoropropane",
    "R245ca": "1,1,2,2,3-pentafluoropropane",
    "R245fa": "1,1,1,3,3-pentafluoropropane",
    "R290": "propane;n-propane;C3H8",
    "RC318": "octafluorocyclobutane",
    "R365mfc": "1,1,1,3,3-pentafluorobutane",
    "R600": "butane;n-butane",
    "R600a": "isobutane;i-butane",
    "R601": "pentane;n-pentane",
    "R601a": "isopentane;i-pentane",
    "R704": "helium;He",
    "R717": "ammonia;NH3",
    "R718": "water;H2O",
    "R728": "nitrogen;N2",
    "R732": "oxygen;O2",
    "R740": "argon;Ar",
    "R744": "carbon dioxide;CO2",
    "R1123": "trifluoroethene",
    "R1130(E)": "trans-1,2-dichloroethene",
    "R1132(E)": "trans-1,2-difluoroethene",
    "R1132a": "1,1-difluoroethene",
    "R1150": "ethylene;ethene;C2H4",
    "R1224yd(Z)": "cis-1-chloro-2,3,3,3-tetrafluoropropene",
    "R1233zd(E)": "trans-1-chloro-3,3,3-trifluoropropene;R1233zd",
    "R1234yf": "2,3,3,3-tetrafluoropropene",
    "R1234ze(E)": "trans-1,3,3,3-tetrafluoropropene;R1234ze",
    "R1234ze(Z)": "cis-1,3,3,3-tetrafluoropropene",
    "R1243zf": "3,3,3-trifluoropropene",
    "R1270": "propylene;propene",
    "R1336mzz(E)": "trans-1,1,1,4,4,4-hexafluoro-2-butene",
    "R1336mzz(Z)": "cis-1,1,1,4,4,4-hexafluoro-2-butene",
}
# name: CAS number, formula, names
OTHER_FLUIDS = {
    "R13B1": ("75-63-8", "CBrF3", "bromotrifluoromethane;halon 1301"),
    "R134": ("359-35-3", "C2F4H2", "1,1,2,2-tetrafluoroethane"),
    "R143": ("430-66-0", "C2F3H3", "1,1,2-trifluoroethane"),
}
GWP_TABLES = {"AR4": "IPCC (2007) 100yr", "AR5": "IPCC (2014) 100yr", "AR6": "IPCC (2021) 100yr"}


def coolprop_name(name):
    return {"R1224yd(Z)": "R1224YDZ"}.get(name, name)


def rows(block, **columns):
    """CoolProp's lists of coefficients as one dict a term, under our names."""
    present = {ours: block[theirs] for ours, theirs in columns.items() if theirs in block}
    return [
        dict(zip(present, values, strict=True)) for values in zip(*present.values(), strict=True)
    ]


def same(names):
    return {name: name for name in names.split()}


def residual_tables(blocks):
    tables = defaultdict(list)
    for block in blocks:
        kind = block["type"].removeprefix("ResidualHelmholtz")
        if kind in ("Power", "Exponential", "Lemmon2005"):
            for term in rows(block, **same("n t d l g m")):
                term.setdefault("g", float(term["l"] > 0))
                if term.get("m"):
                    tables["tau_exponential"].append({key: term[key] for key in "ntdlm"})
                else:
                    tables["terms"].append({key: term[key] for key in "ntdlg" if term[key]})
        elif kind == "Gaussian":
            tables["terms"] += rows(block, **same("n t d eta epsilon beta gamma"))
        elif kind == "GaoB":
            tables["associating"] += rows(block, **same("n t d eta epsilon beta gamma b"))
        elif kind == "NonAnalytic":
            tables["non_analytic"] += rows(block, **same("n a b beta A B C D"))
        else:
            raise NotImplementedError(kind)
    return tables


def ideal_gas_tables(blocks, T_reducing):
    """Every published form of the ideal-gas Helmholtz energy, as terms of cp/R."""
    powers, einstein = defaultdict(float, {0: 1.0}), []
    for block in blocks:
        kind = block["type"].removeprefix("IdealGasHelmholtz")
        # A term may be reduced by a temperature of its own, slightly off the equation's.
        stretch = block.get("Tc", block.get("Tcrit", T_reducing)) / T_reducing
        if kind == "LogTau":
            powers[0] += block["a"]
        elif kind == "CP0Constant":
            powers[0] += block["cp_over_R"]
        elif kind == "CP0PolyT":
            for c, t in zip(block["c"], block["t"], strict=True):
                powers[t] += c * stretch**t
        elif kind == "Power":
            for n, t in zip(block["n"], block["t"], strict=True):
                powers[-t] -= n * t * (t - 1) * T_reducing**t
        elif kind == "PlanckEinstein":
            pairs = zip(block["n"], block["t"], strict=True)
            einstein += [{"n": n, "theta": float(f"{t * T_reducing:.14g}")} for n, t in pairs]
        elif kind == "PlanckEinsteinFunctionT":
            pairs = zip(block["n"], block["v"], strict=True)
            einstein += [{"n": n, "theta": theta / stretch} for n, theta in pairs]
        elif kind not in ("Lead", "EnthalpyEntropyOffset"):
            raise NotImplementedError(kind)
    return {
        "cp_powers": [{"c": c, "t": t} for t, c in powers.items() if c],
        "cp_einstein": einstein,
    }


def reference_file(name, fluid):
    equation, critical = fluid["EOS"][0], fluid["STATES"]["critical"]
    reducing = equation["STATES"]["reducing"]
    oracle = AbstractState("HEOS", coolprop_name(name))
    oracle.specify_phase(CoolProp.iphase_gas)
    oracle.update(CoolProp.DmolarT_INPUTS, 0.8 * reducing["rhomolar"], reducing["T"] / 0.9)
    scalars = {
        "source": equation["BibTeX_EOS"],
        "molar_mass": equation["molar_mass"],
        "gas_constant": equation["gas_constant"],
        "T_reducing": reducing["T"],
        "rho_reducing": reducing["rhomolar"],
        "T_critical": critical["T"],
        "p_critical": critical["p"],
        "rho_critical": critical["rhomolar"],
        "acentric": equation["acentric"],
        "T_triple": equation["Ttriple"],
        "T_min": round(oracle.Tmin(), 6),
        "T_max": equation["T_max"],
        "p_max": equation["p_max"],
        "alpha_r_check": oracle.alphar(),
    }
    lines = [
        f"# {name}: published coefficients, as compiled in CoolProp {CoolProp.__version__}.",
        "# Written by tools/write_fluid_data.py. Keys and units: ../README.md",
        *(f"{key} = {json.dumps(value)}" for key, value in scalars.items()),
    ]
    tables = ideal_gas_tables(equation["alpha0"], reducing["T"]) | residual_tables(
        equation["alphar"]
    )
    for key, terms in tables.items():
        if terms:
            cells = [", ".join(f"{k} = {v!r}" for k, v in term.items()) for term in terms]
            lines += [f"{key} = [", *(f"  {{{cell}}}," for cell in cells), "]"]
    return "\n".join(lines) + "\n"


def catalogue_row(name, cas, formula, names):
    gwp = [GWP(cas, method=m) if m in GWP_methods(cas) else "" for m in GWP_TABLES.values()]
    if name in ("R704", "R717", "R718", "R728", "R732", "R740"):
        gwp = [0, 0, 0]
    if "ODP1 Max" in ODP_methods(cas):
        odp = ODP(cas, method="ODP1 Max")
    else:
        odp = "" if re.search("Cl|Br|I", formula) else 0
    return [name, cas, names, *(value and f"{value:.6g}" for value in [*gwp, odp])]


def citations(keys):
    """Each bibliography key with its authors, year, title and DOI."""
    text = (Path(CoolProp.__file__).parent / "CoolPropBibTeXLibrary.bib").read_text("utf-8")
    entries = {m[1]: m[2] for m in re.finditer(r"@\w+\{([^,\s]+),(.*?)(?=\n@|\Z)", text, re.S)}
    for key in sorted(keys):
        fields = {
            field.lower(): " ".join(re.sub(r"\\[a-z]+(?=\{)|\\\W|[{}$\\]", "", value).split())
            for field, value in re.findall(
                r"(\w+)\s*=\s*\{(.*?)\},?\s*\n", entries.get(key, ""), re.S
            )
        }
        if not fields:
            yield key, f"{key} (CoolProp gives only this key)"
            continue
        venue = next(
            (
                fields[k]
                for k in ("journal", "publisher", "school", "booktitle", "institution")
                if k in fields
            ),
            "",
        )
        parts = [f"{fields['author']} ({fields.get('year', 'n.d.')})", fields["title"], venue]
        parts.append(f"doi:{fields['doi']}" if "doi" in fields else "")
        yield key, ". ".join(filter(None, parts))


def write_table(name, comment, header, table):
    with (DATA / name).open("w", encoding="utf-8", newline="") as file:
        file.write(f"# {comment} Written by tools/write_fluid_data.py.\n")
        csv.writer(file, lineterminator="\n").writerows([header, *table])


def main():
    (DATA / "reference").mkdir(exist_ok=True)
    catalogue, keys = [], set()
    for name, names in REFERENCE_FLUIDS.items():
        fluid = json.loads(get_fluid_param_string(coolprop_name(name), "JSON"))[0]
        (DATA / "reference" / f"{name}.toml").write_text(reference_file(name, fluid))
        catalogue.append(catalogue_row(name, fluid["INFO"]["CAS"], fluid["INFO"]["FORMULA"], names))
        keys.update(fluid["EOS"][0]["BibTeX_EOS"].split(","))
    catalogue += [catalogue_row(name, *facts) for name, facts in OTHER_FLUIDS.items()]
    write_table(
        "catalogue.csv",
        "GWP100 (IPCC) and ODP (Montreal Protocol) as tabulated in the chemicals package.",
        ["name", "cas", "other_names", *GWP_TABLES, "odp"],
        catalogue,
    )
    with (DATA / "binary_pairs.csv").open() as file:
        keys.update(row["source"] for row in csv.DictReader(x for x in file if x[0] != "#"))
    write_table(
        "sources.csv", "From CoolProp's bibliography.", ["key", "citation"], citations(keys)
    )


if __name__ == "__main__":
    main()
