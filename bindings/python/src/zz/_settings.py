"""The settings for reading a file, as the texts that the command line takes."""

from collections.abc import Mapping
from typing import Any

from ._arrays import doubles, real
from ._native import ZZError
from ._times import length

_DURATIONS = ("window", "bin")
_NUMBERS = ("radius", "eta", "rho", "threshold", "share", "width")


def texts_of(settings: Mapping[str, Any], needs_dates: bool, has_durations: bool = False) -> list[bytes]:
    """A length with a unit needs times with one: dates, unless the table `has_durations`."""
    texts = []
    for key, value in settings.items():
        if key in _DURATIONS and not isinstance(value, str):
            number, has_unit = length(value, key)
            text = f"{number!r}s" if has_unit else repr(number)
            needs_dates = needs_dates or has_unit
        elif key in _NUMBERS and not isinstance(value, str):
            text = repr(real(value, key))
        elif key == "radii" and not isinstance(value, str):
            text = ",".join(map(repr, doubles(value, key).tolist()))
        elif isinstance(value, Mapping):
            text = ",".join(f"{role}={heading}" for role, heading in value.items())
        else:
            text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        texts.append(f"{key}={text}".encode())
    if any(b"\0" in text for text in texts):
        raise ZZError("a path or a setting has a zero byte")
    return [*texts, b"times=dates"] if needs_dates and not has_durations else texts
