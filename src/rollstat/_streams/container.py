"""The frame of every checkpoint: a version, a JSON header, arrays and a checksum."""

import copy
import importlib
import math
import struct
import zlib
from collections.abc import Iterable
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rollstat._basics import checks
from rollstat._basics.arrays import Counts, Floats

NEWEST_VERSION = 4
_MAGIC = b"rollstat"
_PREAMBLE = struct.Struct("<8sII")  # magic, version, length of the JSON header
_CHECKSUM = struct.Struct("<I")
Header: TypeAlias = dict[str, Any]


def pack(version: int, header: Header, arrays: Iterable[NDArray[Any]]) -> bytes:
    import json  # which would add a twentieth to our import

    # Escaped, two lone surrogates in a key would be read back as one character.
    text = json.dumps(header, sort_keys=True, ensure_ascii=version < 4).encode(
        errors="surrogatepass"
    )
    body = b"".join([_PREAMBLE.pack(_MAGIC, version, len(text)), text, *map(_as_bytes, arrays)])
    return body + _CHECKSUM.pack(zlib.crc32(body))


def _as_bytes(array: NDArray[Any]) -> bytes:
    if array.dtype.kind == "f":  # processors differ in the bits of the NaN they produce
        array = np.where(np.isnan(array), np.nan, array)
    return array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()


class ArrayReader:
    """Hands out the arrays that follow the header, in turn."""

    def __init__(self, data: memoryview) -> None:
        self._data, self._wanted = data, 0

    def floats(self, *shape: int) -> Floats:
        return self._take("f", shape)

    def integers(self, *shape: int) -> Counts:
        return self._take("i", shape)

    def times(self, count: int) -> Counts:
        found = self.integers(count)
        if (found[1:] < found[:-1]).any():
            raise ValueError("it should hold its times in order")
        return found

    def _take(self, kind: str, shape: tuple[int, ...]) -> NDArray[Any]:
        start, self._wanted = self._wanted, self._wanted + math.prod(shape)
        if 8 * self._wanted > len(self._data):
            self.check_size()
        found = np.frombuffer(self._data[8 * start : 8 * self._wanted], f"<{kind}8")
        return found.astype(f"{kind}8").reshape(shape)

    def check_size(self) -> None:
        if 8 * self._wanted != len(self._data):
            raise ValueError(f"it should hold {self._wanted} values, not {len(self._data) / 8:g}")


def unpack(data: bytes) -> tuple[int, Header, ArrayReader]:
    import json

    if not _MAGIC.startswith(data[: len(_MAGIC)]):
        raise ValueError("this is not a rollstat checkpoint")
    if len(data) < _PREAMBLE.size + _CHECKSUM.size:
        raise ValueError("the checkpoint is truncated")
    _, version, header_size = _PREAMBLE.unpack_from(data)
    if version > NEWEST_VERSION:
        raise ValueError(
            f"the checkpoint has format version {version}, newer than the {NEWEST_VERSION} that "
            "this release reads; upgrade rollstat"
        )
    body = memoryview(data)[: -_CHECKSUM.size]
    if _CHECKSUM.pack(zlib.crc32(body)) != data[-_CHECKSUM.size :]:
        raise ValueError("the checkpoint is truncated or damaged: its checksum does not match")
    end = _PREAMBLE.size + header_size
    try:
        checks.integer("the format version", version, 1)
        return version, json.loads(bytes(body[_PREAMBLE.size : end])), ArrayReader(body[end:])
    except (ValueError, RecursionError) as error:
        raise inconsistent(error) from error


def check_fields(header: Any, fields: set[str]) -> None:
    if not isinstance(header, dict) or header.keys() != fields:
        raise ValueError(f"its header must have the fields {sorted(fields)}")


def inconsistent(cause: Exception) -> ValueError:
    return ValueError(f"the checkpoint is inconsistent: {cause}")


def reduced(live: Any) -> tuple[Any, ...]:
    """Stored pickles name only public things: `restore`, and a user's own subclass."""
    subclass = () if type(live).__module__.startswith("rollstat.") else (type(live),)
    restore = importlib.import_module("rollstat.stream").restore
    return restore, (live.checkpoint(), *subclass), getattr(live, "__dict__", None) or None


class Stored:
    """Copies and pickles by way of the subclass's `checkpoint`."""

    __slots__ = ()
    __reduce__ = reduced

    def copy(self) -> Self:
        """An independent one that carries on as this one would."""
        return copy.copy(self)
