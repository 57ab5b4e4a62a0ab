"""What the page sends with each task, and the files that this stands for."""

import os
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path
from typing import Any, Literal

from pydantic import Base64Bytes, BaseModel, ConfigDict

from cyclesim.errors import InputError
from cyclesim.files.access import confined
from cyclesim.files.document import KeyPath
from cyclesim.inputs.bundled import bundled_folder
from cyclesim.workbench import limits

QUICK = "comparison.yaml"  # the name under which the quick comparison starts
EXAMPLE, FILE, NEW = "example:", "file:", "new:"  # what a source starts with
_MOST_LISTED = 200


class Edit(BaseModel):
    """One thing that the user did in the form. `edits.py` has a function for each action."""

    model_config = ConfigDict(extra="forbid")

    action: str
    path: KeyPath
    value: Any = None


class Request(BaseModel):
    """The page holds all the state, so a worker needs none."""

    model_config = ConfigDict(extra="forbid")

    source: str = NEW + QUICK
    """Where the scenario came from, which its relative paths start from."""
    text: str | None = None
    """The scenario, if it is no longer just the source's."""
    uploads: dict[str, Base64Bytes] = {}
    edits: list[Edit] = []
    units: Literal["si", "ip"] = "si"
    view: Literal["overview", "details", "tests", "rating"] = "overview"
    refrigerant: str | None = None
    condition: str | None = None
    diagram: Literal["ph", "ts"] = "ph"
    path: KeyPath = ()
    """Of the section whose further keys are asked for."""
    cross_validate: Literal["refrigerant", "condition"] | None = None

    def file(self, folder: Path) -> Path:
        base = bundled_folder().resolve() if self.source.startswith(EXAMPLE) else folder
        return Path(os.path.normpath(base / self.source.partition(":")[2]))

    def access(self, folder: Path) -> AbstractContextManager[None]:
        """The scenario and the uploads seem to lie side by side, and are never written there."""
        size = sum(map(len, self.uploads.values()))
        if size > limits.MAX_UPLOAD_BYTES or len(self.uploads) > limits.MAX_UPLOADS:
            raise InputError(
                f"the dropped files are over the limit of {limits.MAX_UPLOADS} files and "
                f"{limits.MAX_UPLOAD_BYTES / 1e6:g} MB. Put them in the workbench's folder."
            )
        file = self.file(folder)
        held = {file.parent / Path(name).name: content for name, content in self.uploads.items()}
        if self.text is not None:
            held[file] = self.text.encode(errors="replace")
        return confined([folder, bundled_folder()], held)


def own_sources(folder: Path) -> dict[str, str]:
    """The YAML files in the folder and those just below it, by their names."""
    found = (file for depth in ("", "[!.]*/") for file in folder.glob(f"{depth}[!.]*.y*ml"))
    inside = (file for file in found if Path(os.path.realpath(file)).is_relative_to(folder))
    names = (file.relative_to(folder).as_posix() for file in islice(inside, _MOST_LISTED))
    return {name: FILE + name for name in sorted(names)}
