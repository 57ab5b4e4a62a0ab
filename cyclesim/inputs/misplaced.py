"""Advice on a key that is unknown where it stands but known elsewhere, as after a wrong indent."""

import re

from cyclesim.errors import InputError, did_you_mean
from cyclesim.fluids import catalogue
from cyclesim.inputs import keys
from cyclesim.inputs.scenario_file import ScenarioFile

_UNKNOWN = re.compile(r"(?:(.*)\.)?([^.]+): unknown key\.(?: Did you mean .*?\?)?")


def advised(error: InputError) -> InputError:
    """The error, saying where its key belongs if that can be told."""
    if (match := _UNKNOWN.match(error.cause)) and (advice := _advice(match[1] or "", match[2])):
        place = keys.join(match[1] or "", match[2])
        return InputError(f"{place}: unknown key here. {advice}", error.file, error.line)
    return error


def is_stray_section(error: InputError) -> bool:
    """Whether the error is a whole section, misspelt or misplaced, which the cycle then lacks."""
    names = {key.rpartition(".")[2] for key in keys.sections()}
    match = _UNKNOWN.match(error.cause)
    return bool(match and match[2] not in _value_names() and did_you_mean(match[2], names))


def _value_names() -> set[str]:
    return {key.rpartition(".")[2] for key in keys.values()}


def _advice(parent: str, name: str) -> str:
    if re.fullmatch(r"refrigerants\[\d+\]", parent):
        is_fluid = catalogue.name_key(name) in map(catalogue.name_key, catalogue.pure_fluids())
        return "Write a blend as '{mass_fractions: {R32: 0.5, R125: 0.5}}'." if is_fluid else ""
    if not re.fullmatch(r"|(cycle|conditions\[\d+\]|refrigerants\[\d+\]\.cycle)(\..*)?", parent):
        return ""
    homes = [key for key in (*keys.values(), *keys.sections()) if key.rpartition(".")[2] == name]
    section = re.sub(r"^(refrigerants\[\d+\]\.)?(cycle|conditions\[\d+\])\.?", "", parent)
    if section not in keys.sections():  # a dotted key that goes wrong before its last part
        return ""
    if keys.join(section, name) in homes and parent:
        owners = [part for part in keys.sections()[section] if name in part.model_fields]
        models = " or ".join(f"'model: {keys.model_of(part)}'" for part in owners)
        return f"It goes with {models}. Remove it, or change the model."
    if homes:
        # An evaporator's superheat is far likelier than a map's, and one stage than two.
        rare = ("high_stage.", "compressor.superheat", "injection.superheat", "injection.approach")
        homes = [key for key in homes if not key.startswith(rare)] or homes
        parents = [keys.join("cycle", key).rpartition(".")[0] for key in homes[:3]]
        return f"Check the indentation: it belongs under {' or '.join(parents)}."
    if name in ScenarioFile.model_fields and name != "name":
        return "It belongs at the top level. Remove its indentation."
    return ""
