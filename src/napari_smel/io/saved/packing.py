"""Large arrays within JSON: every bit is kept, compressed with zlib and written in Base64."""

import math
import zlib
from base64 import b64decode, b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

_QUICK = 3  # the level of compression; measured numbers gain little from a higher one


def packed(array: NDArray) -> dict[str, Any]:
    """Return the type, the shape and the bytes of an array, row by row."""
    text = b64encode(zlib.compress(array.tobytes(), _QUICK)).decode()
    return {"dtype": array.dtype.str, "shape": list(array.shape), "zlib": text}


def unpacked(record: dict[str, Any]) -> NDArray:
    """Return the array that `packed` was given. No more is unpacked than its shape calls for."""
    dtype, unpacker = np.dtype(record["dtype"]), zlib.decompressobj()
    size = math.prod(map(int, record["shape"])) * dtype.itemsize
    data = unpacker.decompress(b64decode(record["zlib"]), max(size, 0) + 1)
    if dtype.kind not in "buif" or len(data) != size or not unpacker.eof:
        raise ValueError("an array does not have its stated size and type")
    return np.frombuffer(bytearray(data), dtype).reshape(record["shape"])
