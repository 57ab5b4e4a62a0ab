"""`cyclesim run`: solve scenarios and write their results."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cyclesim.cli import FAILED_CASE, options
from cyclesim.cli.stopping import stoppable
from cyclesim.errors import CyclesimError

if TYPE_CHECKING:
    from cyclesim.cli.run_folder import ScenarioRuns

KEPT = "Every finished chunk is kept: add --resume to carry on."

jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="How many chunks to solve at once.  [default: one on each core]",
)
chunk_size_option = click.option(
    "--chunk-size",
    type=click.IntRange(1),
    metavar="N",
    help="Cases in a chunk.  [default: 1024 to 8192]",
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster."
)
resume_option = click.option("--resume", is_flag=True, help="Carry on with a run that was stopped.")
dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Count the cases and estimate the time. Write nothing."
)


@click.command()
@click.argument(
    "paths", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="SCENARIO..."
)
@options.output_folder
@click.option(
    "--format",
    type=click.Choice(["csv", "parquet", "xlsx"], case_sensitive=False),
    default="csv",
    show_default=True,
    help="Parquet takes the place of results.csv; a workbook is written beside it.",
)
@options.unit_system
@click.option(
    "--table-units",
    type=click.Choice(["si", "ip"], case_sensitive=False),
    default="si",
    show_default=True,
    help="Of the results and the states, which --units leaves alone.",
)
@click.option("--states", is_flag=True, help="Also write states.csv, with every state point.")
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
    help="Refuse a larger run, counting samples of uncertainty.  [default: 10000000]",
)
def run(paths: tuple[Path, ...], dry_run: bool, verbose: bool, **chosen: Any) -> None:
    """Solve scenarios, and write their tables and reports.

    A SCENARIO is a file, a folder of them, or the run.json of a run to repeat. Several also give
    one combined table. The exit status is 1 if a case failed, and 2 for bad input.

    \b
    Examples:
      cyclesim run ornl_1990.yaml
      cyclesim run studies/ --format parquet --resume
    """
    with stoppable("" if dry_run else KEPT):
        from cyclesim.cli.run_folder import RunOptions, ScenarioRuns

        batch = ScenarioRuns(paths, RunOptions(**chosen))
        for note in batch.notes:
            click.echo(f"Note: {note}", err=True)
        if dry_run:
            _print_estimates(batch)
        elif _run(batch, verbose):
            raise click.exceptions.Exit(FAILED_CASE)


def _run(batch: ScenarioRuns, verbose: bool) -> int:
    """The number of cases that failed."""
    from cyclesim.report.summary import print_summary
    from cyclesim.report.terminal import text_height

    failed = []

    def show(result: Any, folder: Path, names: list[str]) -> None:
        failed.append(result.counts["failed"])
        if rated := batch.seasonal.get(folder):
            failed.append(int((rated.table["status"] == "failed").sum()))
        reserved = text_height(_written(folder, names))
        rest = ", and report.html has them with the plots"
        print_summary(
            result, batch.options.units, rated, verbose=verbose, reserved=reserved, rest=rest
        )
        if verbose and result.uncertainty is not None:
            from cyclesim.report.calibration import print_uncertainty

            print()
            print_uncertainty(result.scenario, result.uncertainty)
        print_written(folder, names)

    try:
        batch.run(show)
    except CyclesimError as error:
        if not batch.has_chunks:
            raise
        raise CyclesimError(f"{error} {KEPT}") from None
    if batch.combined_file:
        click.echo(f"Wrote {batch.combined_file}, with all {batch.case_count:,} cases")
    return sum(failed)


def print_written(folder: Path, names: list[str]) -> None:
    click.echo(_written(folder, names))


def _written(folder: Path, names: list[str]) -> str:
    shown = dict.fromkeys("".join(name.partition("/")[:2]) for name in names)
    return f"Wrote {', '.join(shown)} in {folder}"


def print_estimate(title: str, count: str, seconds: float, jobs: int | None) -> None:
    """`seconds` is for one thread."""
    from cyclesim.report.progress import rough_duration
    from cyclesim.studies.parallel import job_count

    threads = min(job_count(jobs), job_count(None))
    on = "one thread" if threads == 1 else f"{threads} threads"
    click.echo(f"{title}: {count}, {rough_duration(seconds / threads)} on {on} of this machine")


def _print_estimates(batch: ScenarioRuns) -> None:
    from cyclesim.studies.uncertainty import sampled_case_count

    total, jobs = 0.0, batch.options.jobs
    for name, run in batch.runs.items():
        total += (seconds := batch.seconds_on_one_thread(name))
        count = _counted(run.scenario.case_count, sampled_case_count(run.scenario))
        print_estimate(name, count, seconds, jobs)
    if len(batch.runs) > 1:
        print_estimate("In all", _counted(batch.case_count, batch.sampled_case_count), total, jobs)


def _counted(cases: int, sampled: int) -> str:
    share = f" ({sampled:,} of them are samples of uncertainty)" if sampled else ""
    return f"{cases + sampled:,} cases{share}"
