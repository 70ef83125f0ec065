"""Keyword arguments as the library's settings. Their names, types and defaults come from its tables."""

import inspect
import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeVar

from ._arrays import doubles, flag, real, whole
from ._native import Handle, ZZError, bytes_from, c_texts, check, lib
from ._times import length

Function = TypeVar("Function", bound=Callable[..., Any])


class Row(NamedTuple):
    """A line of zz_settings_describe."""

    name: str
    kind: str
    default: str
    choices: str
    help: str

    def python_default(self) -> object:
        readers: dict[str, Callable[[str], object]] = {"flag": "yes".__eq__, "whole": int, "number": float}
        return readers.get(self.kind, str)(self.default) if self.default else None

    def documentation(self) -> str:
        kind = {"flag": "bool", "whole": "int", "number": "number", "numbers": "list of numbers"}.get(self.kind, "str")
        words = ", ".join(f'"{word.replace("-", "_")}"' for word in self.choices.split(",") if word)
        return f"{self.name} ({kind}): {self.help}" + (f" One of {words}." if words else "")


@cache
def rows_of(user: str | None) -> dict[str, Row]:
    """The settings of the "engine" or of a builder, or all of them."""
    lines = bytes_from(lib.zz_settings_describe, user and user.encode()).decode().splitlines()
    return {row.name: row for row in (Row(*line.split("\t")) for line in lines)}


def _text_of(value: Any, name: str, kind: str) -> str:
    """A value as the command line gives it."""
    if kind == "flag":
        return "yes" if flag(value, name) else "no"
    if kind == "whole":
        return str(whole(value, name, 64))
    if kind == "numbers":
        return ",".join(map(repr, doubles(value, name, None if name == "box" else 1).ravel().tolist()))
    if kind == "number":
        number, has_unit = length(value, name)
        return f"{number!r}s" if has_unit else repr(real(value, name))
    if isinstance(value, Mapping):
        return ",".join(f"{role}={heading}" for role, heading in value.items())
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _filled(handle: Handle, setter: Any, user: str, settings: Mapping[str, Any]) -> Handle:
    for name, value in settings.items():
        if name not in rows_of(user):
            raise TypeError(f"got an unexpected keyword argument {name!r}")
        if value is not None:
            check(setter(handle, *c_texts([name, _text_of(value, name, rows_of(user)[name].kind)], name)))
    return handle


def options_of(options: Mapping[str, Any]) -> Handle:
    """A zz_options. None stands for the default."""
    return _filled(Handle.make(lib.zz_options_free, lib.zz_options_new), lib.zz_options_set, "engine", options)


def settings_of(builder: str, /, **settings: Any) -> Handle:
    """A zz_settings. None stands for the default."""
    return _filled(Handle.make(lib.zz_settings_free, lib.zz_settings_new), lib.zz_settings_set, builder, settings)


def texts_of(settings: Mapping[str, Any]) -> Any:
    """The settings of a reader, each as `name=value`. Any may be a text already."""
    texts = []
    for name, value in settings.items():
        row = None if isinstance(value, str) else rows_of(None).get(name)
        texts.append(f"{name}={_text_of(value, name, row.kind if row else 'text')}")
    if any("\0" in text for text in texts):
        raise ZZError("a path or a setting has a zero byte")
    return c_texts(texts, "a setting")


def _takes_settings(function: Any, doc: str | None, user: str, hidden: tuple[str, ...]) -> str | None:
    """Shows the settings in place of a function's `**` parameter, and returns a docstring that does too."""
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    rows = [row for name, row in rows_of(user).items() if name not in (*signature.parameters, *hidden)]
    more = [inspect.Parameter(row.name, rest.KEYWORD_ONLY, default=row.python_default()) for row in rows]
    function.__signature__ = signature.replace(parameters=[*own, *more])
    line = rf"(?m)^( *)\*\*{rest.name} .*\n"
    return doc and re.sub(line, lambda found: "".join(f"{found[1]}{row.documentation()}\n" for row in rows), doc)


def takes_settings(user: str, *hidden: str) -> Callable[[Function], Function]:
    """For `help`: lists the settings that a function or a class takes by `**`, but for those that it sets itself."""

    def decorate(target: Function) -> Function:
        function = vars(target)["__init__"] if isinstance(target, type) else target
        target.__doc__ = _takes_settings(function, target.__doc__, user, hidden)
        return target

    return decorate
