"""Text files in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from cyclesim.errors import InputError, did_you_mean
from cyclesim.files.access import held_content
from cyclesim.units import quoted

MAX_BYTES = 50_000_000

_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "cp949", "cp950", "gbk"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")

# A few degree signs or one Korean name are too little for a statistical detector. These code pages
# are known instead by what their non-ASCII runs look like, which the others' bytes seldom mimic.
_SYMBOLS = "°±²³µ·×§–—‘’“”…•€"
_TYPICAL_RUN = {
    "cp1252": re.compile(
        f"[\xa0{_SYMBOLS}©®™«»º½¼¾]*[À-ÏÑ-ÖØ-Üß-ïñ-öø-üœ]{{0,2}}[\xa0{_SYMBOLS}]*"
    ),
    "euc_kr": re.compile(f"[가-힣\u3000℃℉Α-ω①-⑮㎀-㏝{_SYMBOLS}]+"),
}
_MIN_BYTES_TO_DETECT = 24


def read_bytes(path: str | Path, max_bytes: int = MAX_BYTES) -> bytes:
    """A file's content, or an InputError that says why it cannot be had."""
    file = Path(path)
    try:
        if (content := held_content(file)) is None:
            content = _from_disk(file, max_bytes + 1)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read ({reason}).", path) from None
    if len(content) > max_bytes:
        raise InputError(f"the file is over the limit of {max_bytes / 1e6:g} MB. Split it.", path)
    return content


def _from_disk(file: Path, most: int) -> bytes:
    if file.is_dir():
        raise InputError("this is a folder. Name a file inside it.", file)
    if not file.exists():
        names = [other.name for other in file.parent.glob("*")]
        raise InputError(f"there is no such file.{did_you_mean(file.name, names)}", file)
    with file.open("rb") as stream:
        return stream.read(most)


def read_text(path: str | Path, *, encoding: str | None = None, max_bytes: int = MAX_BYTES) -> str:
    """A file's text, with no byte-order mark and with every line ending as a newline."""
    return decode(read_bytes(path, max_bytes), path, encoding)


def decode_table(content: bytes, file: Path, encoding: str | None) -> tuple[str, list[str]]:
    """As `decode`, with a note if the code page is a guess. Any guess keeps the numbers right."""
    if encoding or content.startswith(tuple(_BYTE_ORDER_MARKS)):
        return decode(content, file, encoding), []
    guess = _detect(content, file, must_guess=True)
    text = decode(content, file, guess)
    if guess.startswith("utf"):
        return text, []
    words = re.findall(r"[^\s,;|]+", next((x for x in text.split("\n") if not x.isascii()), ""))
    sample = quoted(next((word for word in words if not word.isascii()), ""))
    return text, [
        f"{file.name}: this is not UTF-8. Its code page is guessed to be {guess}, which gives "
        f"{sample}. If that is garbled, save it as UTF-8 or state its 'encoding' (--encoding)."
    ]


def decode(content: bytes, file: str | Path, encoding: str | None = None) -> str:
    """As `read_text`, from bytes. A byte-order mark outranks `encoding`."""
    marked = next((e for mark, e in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _detect(content, file)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"this is not {encoding} text. Save it as UTF-8.", file, line) from None
    except (LookupError, ValueError):
        cause = f"unknown encoding {quoted(encoding)}. Name one such as 'utf-8' or 'cp1252'."
        raise InputError(cause, file) from None
    text = text.replace("\ufeff", "").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    text = re.sub(r"\r+\n|\r", "\n", text)
    if control := _CONTROL.search(text):
        cause = f"the control character {control[0]!r} makes this a binary file. Save it as text."
        raise InputError(cause, file, text.count("\n", 0, control.start()) + 1)
    return text


def _detect(content: bytes, file: str | Path, must_guess: bool = False) -> str:
    even, odd = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > max(len(content[:4096]) / 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError("this is a binary file. Save it as UTF-8 text.", file)
    if _decoded(content, "utf-8") is not None:
        return "utf-8"

    lines = [(n, line) for n, line in enumerate(content.splitlines(), 1) if not line.isascii()]
    sample = b"\n".join(line for _, line in lines[:200])
    for encoding, typical in _TYPICAL_RUN.items():
        text = _decoded(sample, encoding)
        if text and all(len(run) < 99 and typical.fullmatch(run) for run in _non_ascii_runs(text)):
            return "cp949" if encoding == "euc_kr" else encoding

    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb"[\s,;:]+", sample) if not word.isascii())
    guesses = list(from_bytes(words, cp_isolation=_CODE_PAGES))
    if guesses and sum(byte > 127 for byte in words) >= _MIN_BYTES_TO_DETECT:
        best, *others = guesses
        if all(best.chaos < g.chaos or best.coherence > g.coherence + 0.1 for g in others):
            return best.encoding
    if must_guess:
        return _likeliest(content, [guess.encoding for guess in guesses])
    in_doubt = [n for n, line in lines if not re.split(rb"(?:^|\s)#", line)[0].isascii()]
    if not in_doubt:  # only comments depend on the guess
        return guesses[0].encoding if guesses else "latin-1"
    raise InputError(
        "this is not UTF-8, and its code page cannot be told from so little text. "
        "Save the file as UTF-8 (in Excel: 'CSV UTF-8').",
        file,
        in_doubt[0],
    )


def _likeliest(content: bytes, guesses: list[str]) -> str:
    """Of the code pages that can decode a file, the first that shows degrees, or else the first."""
    texts = {name: _decoded(content, name) for name in [*guesses, *_CODE_PAGES, "latin-1"]}
    fitting = {name: text for name, text in texts.items() if text}
    return max(fitting, key=lambda name: bool(re.search("℃|°[CF]", fitting[name])))


def _non_ascii_runs(text: str) -> list[str]:
    return re.findall(r"[^\x00-\x7f]+", text)


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
