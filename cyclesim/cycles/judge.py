"""The status, message and figures of each case of a trial."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cyclesim.arrays import Array, PerCase
from cyclesim.components.findings import Code, Finding
from cyclesim.cycles import verdicts
from cyclesim.cycles.columns import figures_of
from cyclesim.cycles.exergy import exergy_of
from cyclesim.cycles.start import Start
from cyclesim.cycles.trial import Trial

STATUSES = ("ok", "infeasible", "failed")
OK, INFEASIBLE, FAILED = range(3)

_STUCK = "the solver did not converge"


class Solution(NamedTuple):
    status: Array  # an index into STATUSES
    code: Array  # of the reason why a case is not ok
    message: Array  # of str
    figures: dict[str, PerCase]  # by column, of those that apply; meaningless unless ok
    trial: Trial
    start: Start = Start()

    def __call__(self, column: str) -> Array:
        """NaN where the case is not ok, or the column does not apply."""
        return np.where(self.status == OK, self.figures.get(column, np.nan), np.nan)


def judge(
    trial: Trial,
    converged: PerCase = np.True_,
    at_bounds: Iterable[Finding] = (),
    remarks: Iterable[Finding] = (),
) -> Solution:
    count, exergy = trial.network.case_count, exergy_of(trial)
    missing = list(verdicts.missing_states(trial))
    stuck = [
        Finding(~converged & at, f"{_STUCK}; where it stopped, {text}") for at, text, _ in missing
    ]
    status, code = np.full(count, OK), np.full(count, Code.NONE.value)
    message = np.empty(count, object)
    message.fill("")  # ten times as fast as np.full, which makes a new string for each
    for verdict, findings in (  # a case takes the first that fits it
        (INFEASIBLE, verdicts.contradictions(trial)),
        (INFEASIBLE, [finding for finding in missing if finding.code is Code.TWO_LIQUIDS]),
        (FAILED, [*stuck, Finding(~converged, _STUCK)]),
        (INFEASIBLE, [*at_bounds, *missing, *verdicts.obstacles(trial, exergy)]),
        (FAILED, verdicts.faults(trial)),
    ):
        for finding in findings:
            if _any(finding.cases):
                cases = finding.cases & (status == OK)
                status[cases], code[cases], message[cases] = verdict, finding.code, finding.text

    cautions: dict[str, Array] = {}
    for cases, text, _ in (*remarks, *verdicts.cautions(trial)):
        if _any(cases):
            cautions[text] = cautions.get(text, False) | (cases & (status == OK))
    for text, cases in cautions.items():
        message[cases] = np.where(message[cases] == "", text, message[cases] + f"; {text}")
    return Solution(status, code, message, figures_of(trial, exergy), trial)


def _any(cases: PerCase) -> bool:
    return bool(np.count_nonzero(cases))
