"""Reading codes from files."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypedDict

from korkin import _native
from korkin._arguments import MAX_ORDER, Elements, Role, modulus, optional, whole
from korkin._code import Code
from korkin._search import Path

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Reading(TypedDict, total=False):
    """What the caller knows about a file. Each setting overrides the file's own."""

    role: Role | None
    q: int | None
    polynomial: int | str | None
    elements: Elements | None
    circulant: int | None
    binary_image: bool
    puncture: str | Iterable[int] | None
    format: str | None


def read(path: Path, **reading: "Unpack[Reading]") -> Code:
    """The code in a file, whose format is told from its content.

    The keywords are the command's options: `role` ("generator" or "parity-check"), `q`,
    `polynomial`, `elements`, `circulant`, `binary_image`, `puncture` (positions, or text such as
    "0-53,60") and `format`.
    """
    return _only(read_all(path, **reading))


def read_all(path: Path, **reading: "Unpack[Reading]") -> list[Code]:
    """Every code in a file, read as by `read`."""
    name = os.fsdecode(path)
    os.stat(name)  # For Python's own FileNotFoundError.
    return _load(name, reading)


def parse(content: str | bytes, **reading: "Unpack[Reading]") -> Code:
    """The code in the content of a file, read as by `read`."""
    return _only(_load(content.encode() if isinstance(content, str) else bytes(memoryview(content)), reading))


def _only(codes: list[Code]) -> Code:
    if len(codes) > 1:
        raise ValueError(f"the file holds {len(codes)} codes. Use korkin.read_all.")
    return codes[0]


def _load(source: str | bytes, reading: Reading) -> list[Code]:
    known = Reading.__annotations__
    for name in reading.keys() - known:
        raise TypeError(f"{name} is no option for reading a code. Use {', '.join(known)}.")
    puncture = reading.get("puncture")
    if puncture is not None and not isinstance(puncture, str):
        puncture = ",".join(str(whole("a position", position)) for position in puncture) or "none"
    options = {
        **dict.fromkeys(known),
        **reading,
        "q": optional("q", reading.get("q"), 2, MAX_ORDER),
        "polynomial": modulus(reading.get("polynomial")),
        "circulant": optional("circulant", reading.get("circulant")),
        "binary_image": bool(reading.get("binary_image")),
        "puncture": puncture,
    }
    return [Code(*loaded) for loaded in _native.read(source, options)]
