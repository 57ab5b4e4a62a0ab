from cyclesim.cycles.newton import Problem, Root
from cyclesim.eos.model import Array


def rescue(problem: Problem, start: Array, root: Root) -> Root:
    return root
