"""What one blend of the bundled screening costs, in CoolProp cycles of R134a.

    python -m benchmarks.screening_speed

Our side is the whole of `cyclesim.screen` on one thread: reading the scenario, every blend, the
filters, the Pareto set and its refinement. The two sides take turns, in CPU time. The exit status
is 1 if the target is missed.
"""

import sys
import time

import numpy as np

import cyclesim
from benchmarks import peers
from cyclesim.files.document import load_document
from cyclesim.inputs.bundled import bundled_folder

TARGET, TURNS, PEER_CYCLES, CHECKED_BLENDS = 3.0, 3, 40_000, 300
FILE = bundled_folder() / "r134a_screening.yaml"
COMPARED = ("cop_cooling", "volumetric_cooling_capacity_kJ_m3", "p_evap_kPa", "p_cond_kPa")


def cpu_time(work):
    began = time.process_time()
    result = work()
    return time.process_time() - began, result


def peer_seconds():
    """For one cycle, between temperatures near those of the screening."""
    state, shifts = peers.coolprop_state("R134a"), np.linspace(-2, 2, PEER_CYCLES).tolist()
    seconds, cops = cpu_time(
        lambda: [peers.coolprop_cycle(state, 283.15 + at, 313.15 - at, False)[0] for at in shifts]
    )
    assert np.isfinite(cops).all()
    return seconds / PEER_CYCLES


def difference_from_run(table):
    """The worst in a sample of blends, which `run` solves one by one on their whole envelopes."""
    sample = table.sample(CHECKED_BLENDS, random_state=0)
    shares = sample.filter(like="mass_fractions.").rename(columns=lambda name: name.split(".")[1])
    blends = [
        {"name": f"blend {number}", "mass_fractions": row[row > 0].to_dict()}
        for number, row in shares.iterrows()
    ]
    own = cyclesim.run({"refrigerants": blends, "cycle": load_document(FILE).data["cycle"]}).table
    assert list(own["status"]) == list(sample["status"])
    return np.nanmax(abs(own[list(COMPARED)].to_numpy() / sample[list(COMPARED)].to_numpy() - 1))


def difference_from_coolprop(table):
    cop, _ = peers.coolprop_cycle(peers.coolprop_state("R134a"), 283.15, 313.15, False)
    return abs(table.set_index("refrigerant").loc["R134a", "cop_cooling"] / cop - 1)


def main():
    coarse = load_document(FILE).data
    coarse["screen"]["step"] = "50 %"
    cyclesim.screen(coarse, jobs=1)  # loads or compiles the kernels

    # The machine's speed drifts, so each screening is set against the peer just before and after.
    theirs, ratios = [peer_seconds()], []
    for _ in range(TURNS):
        seconds, table = cpu_time(lambda: cyclesim.screen(FILE, jobs=1).table)
        theirs.append(peer_seconds())
        ours, peer = seconds / len(table), np.mean(theirs[-2:])
        ratios.append(ours / peer)
        print(f"a blend {ours * 1e6:.0f} us, a CoolProp cycle {peer * 1e6:.0f} us")

    ratio = np.median(ratios)
    from_run, from_peer = difference_from_run(table), difference_from_coolprop(table)
    print(f"{len(table):,} blends: {table['status'].value_counts().to_dict()}")
    print(f"R134a's COP differs from CoolProp's by {from_peer:.1e}")
    print(f"{CHECKED_BLENDS} blends differ from `cyclesim.run` by at most {from_run:.1e}")
    print(f"A blend costs {ratio:.2f} CoolProp cycles, by the median. The target is {TARGET:g}.")
    return 0 if ratio <= TARGET and from_run < 1e-7 and from_peer < 1e-6 else 1


if __name__ == "__main__":
    sys.exit(main())
