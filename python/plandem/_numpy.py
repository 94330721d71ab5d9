"""Reads NumPy's values and their like, without importing any of those libraries."""

from typing import Any


def plain(value: Any) -> Any:
    """A NumPy number or truth value as Python's own, or an array of them as a list."""
    return value.tolist() if _kind(value) in ("b", "i", "u", "f") else value


def is_array(value: object) -> bool:
    return hasattr(value, "tolist") or hasattr(value, "__array__")


def unpacked(array: Any) -> object:
    """The nested lists, or the scalar, in an array, a tensor or a data frame."""
    if not hasattr(array, "tolist"):
        array = array.__array__()
    if _kind(array) in ("m", "M"):  # times, which may come out as counts of nanoseconds
        array = array.astype(str)
    return array.tolist()


def _kind(value: object) -> object:
    return getattr(getattr(value, "dtype", None), "kind", None)
