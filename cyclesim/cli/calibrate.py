"""`cyclesim calibrate`: fit a scenario to its measurements."""

from pathlib import Path

import click

from cyclesim.cli import FAILED_CASE, options
from cyclesim.cli.run import jobs_option, print_written


@click.command()
@click.argument("scenario", type=click.Path(path_type=Path))
@click.option(
    "--cross-validate",
    type=click.Choice(["refrigerant", "condition"], case_sensitive=False),
    help="Predict each of these from a fit to the others.",
)
@options.output_folder
@options.unit_system
@jobs_option
def calibrate(
    scenario: Path, cross_validate: str | None, output: Path | None, units: str, jobs: int | None
) -> None:
    """Fit the parameters that a scenario names to its measurements.

    It writes calibrated.yaml, which runs as it stands, with the errors and intervals of the fit.

    \b
    Example:
      cyclesim calibrate ornl_1990.yaml --cross-validate refrigerant
    """
    from cyclesim.files.output import safe_name, write_files
    from cyclesim.files.staging import check_targets
    from cyclesim.inputs.scenario import load_scenario
    from cyclesim.report.calibration import calibration_files, print_calibration
    from cyclesim.studies.calibration.calibrate import calibrate as fit

    folder, loaded = output or Path("outputs", safe_name(scenario.stem)), load_scenario(scenario)
    names = ["calibrated.yaml", "parameters.csv", "cross_validation.csv"]
    check_targets(folder, names, [scenario, *loaded.files])
    calibration = fit(loaded, cross_validate, jobs=jobs)
    files = calibration_files(calibration, units)
    write_files(folder, files)
    if not cross_validate:  # an earlier one is of another fit
        (folder / "cross_validation.csv").unlink(missing_ok=True)
    print_calibration(calibration, units)
    print_written(folder, list(files))
    click.echo(f"The report is {folder / 'calibrated' / 'report.html'}")
    if (calibration.result.table["status"] == "failed").any():
        raise click.exceptions.Exit(FAILED_CASE)
