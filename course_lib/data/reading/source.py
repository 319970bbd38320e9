"""Get a file's bytes from wherever it is, name a format that we do not read, and decode text."""

import codecs
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from course_lib.data.reading.limits import LIMITS, require_within

# By their first bytes.
OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old or a password-protected Excel file: save as xlsx or CSV",
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01": "a Stata file. Read it with pandas.read_stata",
    rb"\$FL[23]@": "an SPSS file. Export it as CSV, or read it with pandas.read_spss",
    rb"\x00{12}\xc2\xea|HEADER RECORD\*{7}": "a SAS file. Read it with pandas.read_sas",
    rb"PAR1\x15": "a Parquet file. Read it with pandas.read_parquet",
    rb"RD[AX][23]\n|X\n\x00\x00": "one of R's own files. Save it from R with write.csv",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed. Unpack it; or if it is R's, use write.csv there",
    rb"CDF[\x01\x02]|\x89HDF": "a NetCDF or HDF file. Download the data as CSV",
    rb"%PDF-": "a PDF. Download the data as CSV",
    rb"(\xef\xbb\xbf)?\s*<(?i:!doctype|html|table|\?xml)": "a web page or XML. Download a CSV",
    rb'(\xef\xbb\xbf)?[\s\[]*\{\s*"': "JSON. Download the data as CSV, or use pandas.read_json",
}
# A replacement character, or UTF-8 that was once mistaken for a Western code page.
GARBLED = "\ufffd|[ÃÂ][\x80-\xbf]|â€"
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(source: Any) -> tuple[str, bytes]:
    """The name and content of a path, an open file, bytes, or an ipywidgets upload."""
    source = getattr(source, "value", source)
    if isinstance(source, Mapping) and "content" not in source:  # ipywidgets 7 keys files by name
        source = [{"name": name, "content": file["content"]} for name, file in source.items()]
    if isinstance(source, tuple | list):
        if len(source) != 1:
            raise ValueError(f"Upload one file first; there are {len(source)}.")
        source = source[0]
    if isinstance(source, str | PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                return read_bytes(file)
        except (FileNotFoundError, IsADirectoryError, RuntimeError):
            raise ValueError(
                f"There is no file {str(source)!r:.200}. Relative paths start at {Path.cwd()}; "
                "download a web address first."
            ) from None
        except OSError as error:
            raise ValueError(
                f"{str(source)!r:.200} cannot be opened ({error.strerror}). Check the path, and "
                "close any program that is using the file."
            ) from None
    if isinstance(source, Mapping):
        name, content = source["name"], source["content"]
    elif hasattr(source, "read"):
        try:
            name, content = getattr(source, "name", "data"), source.read(LIMITS["MB"] * 10**6 + 1)
        except ValueError as error:  # closed, or opened as text in the wrong encoding
            raise ValueError(f"The open file cannot be read ({error}). Give its path.") from None
    elif isinstance(source, bytes | bytearray | memoryview):
        name, content = "data", source
    else:
        raise ValueError(f"Give a path, an open file or an upload, not a {type(source).__name__}.")
    require_within("MB", len(content) / 1e6)
    return Path(str(name)).name, content.encode() if isinstance(content, str) else bytes(content)


def require_known_format(content: bytes) -> None:
    for signature, what in OTHER_FORMATS.items():
        if re.match(signature, content[:1000]):
            raise ValueError(f"This is {what}.")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of the encoding that was used."""
    for candidate in [encoding] if encoding else _candidates(content):
        try:
            text = content.decode(candidate)
        except (LookupError, TypeError):
            raise ValueError(f"There is no encoding called {encoding!r}.") from None
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.replace("\ufeff", "").rstrip("\x1a"), candidate
    raise ValueError("The file is not text that can be decoded. Save it as CSV, or pass encoding=.")


def described(encoding: str, text: str, was_given: bool) -> str:
    """The encoding's name, with a warning if the text may not be what was written."""
    guessed = encoding == "windows-1252" and not was_given
    if text.isascii() or not (found := re.search(r"[^\x00-\x7f]" if guessed else GARBLED, text)):
        return encoding
    example = " ".join(text[max(found.start() - 8, 0) : found.end() + 8].split())
    if guessed:
        return f"encoding in doubt: read as {encoding}, so pass encoding= if {example!r} is wrong"
    return f"{encoding}, but the encoding is in doubt: {example!r} looks garbled"


def _candidates(content: bytes) -> list[str]:
    for mark, name in MARKS:
        if content.startswith(mark):
            return [name]
    # Without a mark, UTF-16 gives itself away by a zero in every other byte.
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2:
        return ["utf-16-le"]
    return ["utf-16-be"] if even.count(0) > len(even) / 2 else ["utf-8", "windows-1252"]
