"""A run as an Excel workbook."""

from cyclesim.files.output import xlsx_bytes
from cyclesim.report.labels import in_units
from cyclesim.studies.run import Result


def workbook_bytes(result: Result, units: str = "si") -> bytes:
    return xlsx_bytes({"results": in_units(result.table, units)})
