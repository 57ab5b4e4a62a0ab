import pytest

from cyclesim.errors import InputError
from cyclesim.files.text import decode, read_text

WESTERN = "name: Kühler, größe\nT: 45 °C\nV: 20 cm³\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((WESTERN, e) for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
        (WESTERN, "cp1252"),
        ("T: 45 °C\n", "cp1252"),
        ("T: 45 °C\n", "cp949"),
        ("T: 45 ℃\n", "cp949"),
        ("name: 난방 시험\n", "cp949"),
        ("name: Испытание теплового насоса при низкой температуре воздуха\n", "cp1251"),
        ("name: ヒートポンプの暖房試験、低い外気温度での測定です\n", "cp932"),
    ],
)
def test_encodings(text, encoding):
    assert decode(text.replace("\n", "\r\n").encode(encoding), "a.yaml") == text


def test_a_doubtful_code_page_is_refused_only_where_it_matters():
    content = "a: 1\nname: Тест\n".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2.*UTF-8"):
        decode(content, "a.yaml")
    assert "Тест" in decode(content, "a.yaml", "cp1251")
    assert decode("a: 1 # Тест\n".encode("cp1251"), "a.yaml").startswith("a: 1 #")


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, options, message in [
        ("pictur.png", {}, "no such file. Did you mean 'picture.png'"),
        (".", {}, "folder"),
        ("picture.png", {}, "binary"),
        ("picture.png", {"max_bytes": 5}, "limit"),
        ("picture.png", {"encoding": "klingon"}, "unknown encoding"),
        ("x" * 300, {}, "cannot be read|no such file"),
    ]:
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name, **options)
