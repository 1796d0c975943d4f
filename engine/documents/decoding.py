"""Which encoding a text file is in. One stray byte must garble nothing else."""

import codecs
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from engine.support.problems import Refusal, quoted

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Of equally likely ones, the first is assumed.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1254"),
    *("cp1257", "cp1255", "cp1256", "cp874", "cp850", "mac_roman", "cp866", "koi8_r"),
)
# What Western text does not have: a run of accents, or a sign inside a word.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xff]{3}|[\x80-\xff]{4}|[a-z][\x81-\x90\x9d\x9f\xa3\xa5\xaf\xb3\xb9\xbf][a-z]"
)
_WORD = re.compile(rb"[A-Za-z ]{0,20}[\x80-\xff][@-~\x80-\xff ]{0,200}")
_SAMPLE_WORDS = 500
STRAY_BYTES = "engine-stray-bytes"  # an error handler for `decode`


@dataclass(frozen=True)
class Encoding:
    name: str
    is_doubtful: bool = False  # another one fits as well, and gives other text


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError) or error.encoding.startswith(("utf-16", "utf-32")):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def detect_encoding(chunks: Iterable[bytes], wanted: Sequence[str] = ()) -> Encoding:
    """Tries the byte order mark, then UTF-16 and UTF-8, then a code page that has `wanted`."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    valid = stray = 0
    words: list[bytes] = []
    for index, chunk in enumerate(chain(chunks, [b""])):
        if index == 0 and (marked := _marked_encoding(chunk)):
            return Encoding(marked)
        text = decoder.decode(chunk, final=not chunk)
        if not text.isascii():
            found = len(re.findall("[\udc80-\udcff]", text))
            valid, stray = (
                valid + len(text) - len(text.encode("ascii", "ignore")) - found,
                stray + found,
            )
            words += islice(
                (match[0] for match in _WORD.finditer(chunk)), max(_SAMPLE_WORDS - len(words), 0)
            )
    if not stray or (valid and stray <= max(1, valid / 4)):
        return Encoding("utf-8")
    return _code_page(b"\n".join(words), [name for name in wanted if not name.isascii()])


def _code_page(sample: bytes, wanted: Sequence[str]) -> Encoding:
    for page in _CODE_PAGES if wanted else ():
        text = sample.decode(page, "replace").casefold()
        if all(
            part.casefold() in text
            for name in wanted
            for part in re.findall(r"[^\x00-\x7f]+", name)
        ):
            return Encoding(page)
    if not _NOT_WESTERN.search(sample):
        return Encoding("cp1252")
    from charset_normalizer import from_bytes

    matches = list(from_bytes(sample, cp_isolation=list(_CODE_PAGES), enable_fallback=False))
    if not matches:
        return Encoding("cp1252", is_doubtful=True)
    # A few words leave several code pages with the same score.
    best = matches[0]
    ties = [
        m for m in matches if m.chaos <= best.chaos + 0.01 and m.coherence >= best.coherence - 0.02
    ]
    names = {name for match in ties for name in match.could_be_from_charset}
    return Encoding(next(page for page in _CODE_PAGES if page in names), len(ties) > 1)


def stated_encoding(name: str) -> Encoding:
    try:
        b"a ".decode(name)  # a codec that is not for text is refused here too
    except UnicodeError:
        pass
    except (LookupError, ValueError):
        fix = "write one such as utf-8, windows-1252, windows-1251 or shift-jis"
        raise Refusal(
            "bad-encoding", f"{quoted(name)} is not an encoding", fix, "encoding"
        ) from None
    found = codecs.lookup(name).name
    return Encoding("utf-8-sig" if found == "utf-8" else found)


def encoding_name(codec: str) -> str:
    """The name by which people know the encoding."""
    name = re.sub("^cp(?=125)", "Windows-", codec.removesuffix("-sig"))
    return name.upper() if name.startswith("utf") else name


def decode(data: bytes) -> str:
    """The text of a file, with plain line ends."""
    try:
        text = data.decode(detect_encoding([data]).name, STRAY_BYTES)
    except UnicodeError:
        raise undecodable() from None
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def undecodable() -> Refusal:
    return Refusal(
        "bad-encoding", "the file is not text in this encoding", "save it as plain text in UTF-8"
    )


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:2000:2], head[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None
