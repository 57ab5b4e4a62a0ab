"""The sections of a scenario that say what to fit, and what is uncertain."""

from cyclesim.files.schema import Section, Text


class Provenance(Section):
    """Where the cycle's values come from, as lists of dotted keys."""

    reported: list[Text] = []
    assumed: list[Text] = []
    fitted: list[Text] = []
