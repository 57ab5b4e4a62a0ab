"""The summary of a run in the terminal."""

from cyclesim.report.labels import in_units
from cyclesim.report.terminal import print_table
from cyclesim.studies.digest import digested
from cyclesim.studies.run import Result


def print_summary(result: Result, units: str = "si") -> None:
    study = digested(result)
    columns = ["refrigerant", "condition", "status", "cop", "capacity_W", "power_W"]
    print_table(in_units(study.cases[columns].head(60), units), study.name)
    print(", ".join(f"{count} {status}" for status, count in study.counts.items()))
