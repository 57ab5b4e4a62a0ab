import base64
import json

import pytest

from cyclesim.workbench.tasks import perform


@pytest.fixture
def ask(tmp_path):
    """Do a task as a worker would, in the folder `here`. Returns its parts, merged."""
    folder = tmp_path / "here"
    folder.mkdir()

    def ask(task="solve", *edits, uploads=None, **request):
        request["edits"] = [dict(zip(("action", "path", "value"), e, strict=False)) for e in edits]
        request["uploads"] = {
            name: base64.b64encode(content).decode() for name, content in (uploads or {}).items()
        }
        parts = {}

        def send(**part):
            parts.update(json.loads(json.dumps(part, allow_nan=False)))

        perform(task, json.dumps(request).encode(), folder.resolve(), send)
        return parts

    ask.folder = folder
    return ask
