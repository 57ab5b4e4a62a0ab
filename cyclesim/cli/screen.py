"""`cyclesim screen`: try every blend of some fluids, and rank the best."""

from pathlib import Path
from typing import Any

import click

from cyclesim.cli import FAILED_CASE, options
from cyclesim.cli.run import (
    KEPT,
    chunk_size_option,
    dry_run_option,
    jobs_option,
    print_estimate,
    print_written,
    resume_option,
    scheduler_option,
)
from cyclesim.cli.stopping import stoppable
from cyclesim.errors import CyclesimError


@click.command()
@click.argument("file", type=click.Path(path_type=Path), metavar="SCENARIO")
@options.output_folder
@click.option(
    "--format",
    type=click.Choice(["csv", "parquet"], case_sensitive=False),
    default="csv",
    show_default=True,
    help="Of the table of all blends.",
)
@options.unit_system
@options.verbose
@jobs_option
@chunk_size_option
@scheduler_option
@resume_option
@dry_run_option
@click.option(
    "--max-cases",
    type=click.IntRange(1),
    metavar="N",
    help="Refuse more blends than this.  [default: 10000000]",
)
def screen(file: Path, dry_run: bool, verbose: bool, **chosen: Any) -> None:
    """Try every blend of some fluids in a cycle, and rank the best.

    The SCENARIO's screen section gives the candidates, the step, the filters and the objectives.

    \b
    Example:
      cyclesim screen r134a_screening.yaml
    """
    with stoppable("" if dry_run else KEPT):
        from cyclesim.cli.run_folder import RunOptions
        from cyclesim.cli.screening_folder import ScreeningRun
        from cyclesim.studies.execution.scenario_set import load_named
        from cyclesim.studies.execution.workload import MAX_CASES_ON_DISK
        from cyclesim.studies.screening.screen import Plan

        given, (name, scenario) = RunOptions(**chosen), load_named(file)
        plan = Plan(scenario, given.max_cases or MAX_CASES_ON_DISK)
        screening = ScreeningRun(plan, given.output or Path("outputs", name), given)
        for note in screening.run.notes(screening.kept, given.resume):
            click.echo(f"Note: {name}: {note}", err=True)
        if dry_run:
            seconds = plan.seconds_on_one_thread() * (1 - screening.kept)
            print_estimate(name, f"{plan.grid.count:,} blends", seconds, given.jobs)
            return
        try:
            summary, names = screening.write()
        except CyclesimError as error:
            if not screening.run.has_chunks:
                raise
            raise CyclesimError(f"{error} {KEPT}") from None

        from cyclesim.report.screening import print_screening

    print_screening(summary, given.units, verbose)
    print_written(screening.folder, names)
    if summary._tally.statuses["failed"]:
        raise click.exceptions.Exit(FAILED_CASE)
