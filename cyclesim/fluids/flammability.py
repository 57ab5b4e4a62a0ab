"""The lower flammability limit (LFL) of a blend, from those of its components."""

from collections.abc import Mapping

from cyclesim.arrays import PerCase


def le_chatelier(
    mass_fractions: Mapping[str, PerCase], limits: Mapping[str, float]
) -> float | None:
    """Le Chatelier's rule in kg/m3, for one composition: 1/LFL = sum(w_i / LFL_i).

    For ideal gases that is the same as its usual form, by mole fractions and limits by volume. It
    holds only if every component burns, so it is None if one has no limit. docs/reference/law.md
    has its agreement with the blends on record.
    """
    present = {name: float(share) for name, share in mass_fractions.items() if share > 0}
    if not present.keys() <= limits.keys():
        return None
    return 1 / sum(share / limits[name] for name, share in present.items())
