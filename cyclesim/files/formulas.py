"""The apostrophe that keeps a spreadsheet from running a CSV cell as a formula."""

import re

_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]")
# A signed number and plain words, as in "-8.3C heating", can neither call nor refer to anything.
_HARMLESS = re.compile(r"[+-](\d[\w .°%]*)?")


def guard(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet might evaluate it."""
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
