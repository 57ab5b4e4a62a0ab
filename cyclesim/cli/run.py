"""`cyclesim run`: solve scenarios and write their results."""

from pathlib import Path

import click

from cyclesim.cli import FAILED_CASE, options


@click.command()
@click.argument("file", type=click.Path(path_type=Path), metavar="SCENARIO")
@options.output_folder
@options.unit_system
def run(file: Path, output: Path | None, units: str) -> None:
    """Solve every case of a scenario, and write its tables and report.

    \b
    Example:
      cyclesim run ornl_1990.yaml
    """
    from cyclesim.files.output import csv_text, safe_name, write_files
    from cyclesim.report.page import report_files
    from cyclesim.report.summary import print_summary
    from cyclesim.studies.run import run as solve

    result = solve(file)
    folder = output or Path("outputs", safe_name(file.stem))
    tables = {"results.csv": result.table, "comparison.csv": result.comparison}
    files = {name: csv_text(table) for name, table in tables.items() if table is not None}
    write_files(folder, {**files, **report_files(result, units)})
    print_summary(result, units)
    click.echo(f"Wrote {folder}")
    if (result.table["status"] == "failed").any():
        raise click.exceptions.Exit(FAILED_CASE)
