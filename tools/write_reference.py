"""Write the manual's reference of keys and of result columns, from the code.

    python -m tools.write_reference

tests/test_docs.py fails until this is run after a change to a key, a column or its description.
"""

from pathlib import Path

from tools.reference import columns, keys

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
_NOTICE = (
    "<!-- Written by `python -m tools.write_reference`. Edit the descriptions in the code. -->"
)


def pages() -> dict[Path, str]:
    blocks = {"keys.md": keys.page(), "columns.md": columns.page()}
    return {FOLDER / name: "\n\n".join([_NOTICE, *own]) + "\n" for name, own in blocks.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
