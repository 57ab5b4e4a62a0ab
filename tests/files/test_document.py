import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cyclesim.errors import InputError
from cyclesim.files.document import dump_yaml, edit_yaml, load_document

ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("시험 폴더") / "case.yaml"

    def write(text):
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_only_plain_numbers_and_truth_values_are_not_text(save):
    document = load_document(save("a: [1e3, -2, .5, true, ~, NO, on, 2024-01-01, 007, '1']\n1: x"))
    values = [1000.0, -2, 0.5, True, None, "NO", "on", "2024-01-01", "007", "1"]
    assert document.data == {"a": values, "1": "x"}
    assert load_document(save(dump_yaml(document.data))).data == document.data


def test_errors_name_the_line_of_the_nearest_ancestor(save):
    path = save("# note\na:\n  - x: 1\n  - x: 2\n    y: 3\n")
    document = load_document(path)
    assert [document.line(("a", 1, key)) for key in "xyz"] == [4, 5, 4]
    assert str(document.error(("a", 1, "y"), "bad.")) == f"{path}, line 5: a[1].y: bad."
    assert document.folder == path.parent


def test_non_breaking_spaces_are_spaces(save):
    assert load_document(save("a:\n\xa0\xa0b:\xa01\n")).data == {"a": {"b": 1}}


def test_merge_keys(save):
    data = load_document(save("a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}\n")).data
    assert data["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a:\n\tb: 1\n", 2, "tab"),
        ("a: 1\nb: 2\na: 3\n", 3, "duplicate key 'a', first given on line 1"),
        ("a: [1, 2\nb: 3\n", 1, "close the bracket"),
        ("a: 1\nb:2\nc: 3\n", 2, "space after the colon"),
        ('a: "C:\\data"\n', 1, "single quotes"),
        ("a: !!python/name:os.getcwd\n", 1, "tags"),
        ("a: 1\n---\nb: 2\n", 2, "second YAML document"),
        ("# nothing\n", None, "empty"),
        ("- a\n", 1, "key: value"),
        ("x: 1\ny: {a: 0,7}\n", 2, "decimal comma in '0,7'"),
        ("y: {a: 20,4 cm3, b: 1}\n", 1, "Write '20.4 cm3'"),
        ("y: [0,7, 0,8]\n", 1, "decimal comma"),
        ("a: &a [*a]\n", 1, "anchor"),
        pytest.param("a: " + "[" * 500, 1, "nesting", id="deep"),
        pytest.param(ALIAS_BOMB, 6, "aliases expanded", id="aliases"),
        pytest.param("#" * 1_000_001, None, "limit of 1 MB", id="large"),
    ],
)
def test_faults(save, text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        load_document(save(text))
    assert caught.value.line == line


def test_a_mapping_becomes_plain_data():
    data = load_document({"a": np.arange(2.0), "b": (np.float64(0.5), np.int32(2))}).data
    assert repr(data) == "{'a': [0.0, 1.0], 'b': [0.5, 2]}"
    data["loop"] = data
    with pytest.raises(InputError, match="nesting"):
        load_document(data)


def test_editing_keeps_comments_and_leaves_aliases_alone(save):
    path = save("# rig\na: &a\n  UA: 1 W/K  # guess\n  n: 2\nb: *a\nc: [{x: 1}]\n")
    edited = edit_yaml(path, {("a", "UA"): "7 W/K", ("c", 0, "x"): np.float64(0.5), ("d", "e"): 1})
    assert "# rig" in edited and "# guess" in edited
    assert load_document(save(edited)).data == {
        "a": {"UA": "7 W/K", "n": 2},
        "b": {"UA": "1 W/K", "n": 2},
        "c": [{"x": 0.5}],
        "d": {"e": 1},
    }


PIECES = [
    *"a1,[]{}\"'\n\t#?|>%!\\\x85\x7f",
    ": ",
    "- ",
    "  ",
    "&x ",
    "*x",
    "<<",
    "---",
    "%YAML 1.7",
]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(pieces=st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_text_is_data_or_a_message(save, pieces):
    path = save("".join(pieces))
    try:
        assert isinstance(load_document(path).data, dict)
    except InputError as error:
        assert error.file == path
