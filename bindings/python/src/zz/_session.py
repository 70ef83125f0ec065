"""An engine's handle, with its callbacks."""

import ctypes
import datetime
import threading
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import numpy as np

from ._bar import Bar
from ._native import BarCallback, Handle, ProgressCallback, ZZError, check, lib
from ._result import Barcode
from ._settings import options_of
from ._signals import holding_exceptions, interruption_check

OnProgress = Callable[[str, int, int], object]


class Listener:
    """No exception may pass through C, so one is held, stops the work, and is raised afterwards."""

    def __init__(self, on_bar: Callable[[Bar], object] | None, on_progress: OnProgress | None) -> None:
        self.on_bar, self.on_progress = on_bar, on_progress
        # That of the dates, so that results can give them back in it.
        self.zone: datetime.tzinfo | None = None
        self.raised: BaseException | None = None

    def hold(self, error: BaseException) -> None:
        # A wish to interrupt or to exit goes before an error.
        if self.raised is None or (isinstance(self.raised, Exception) and not isinstance(error, Exception)):
            self.raised = error

    def bar(self, engine: int, result: int) -> None:
        # The engine has let go of this bar, so it is delivered even if the work must stop.
        try:
            if self.on_bar is not None:
                handle = Handle.make(lib.zz_result_free, lib.zz_result_clone, result)
                self.on_bar(Barcode(handle, self.zone)[0])
        except BaseException as error:  # noqa: BLE001 (raised again after the call)
            self.hold(error)
        if self.raised is not None:
            lib.zz_stop(engine)

    def progress(self, _user: int, stage: int, done: int, total: int) -> bool:
        try:
            if self.raised is None and self.on_progress is not None:
                # Only True cancels. A callback such as `log.write` returns a number without meaning to.
                answer = self.on_progress(("steps", "finish")[stage], done, total)
                if answer is True or answer is np.True_:
                    return True
        except BaseException as error:  # noqa: BLE001 (raised again after the call)
            self.hold(error)
        return self.raised is not None


class Session:
    def __init__(self, options: Handle, listener: Listener, keep_bars: bool) -> None:
        self.handle: Handle | None = Handle.make(lib.zz_free, lib.zz_new, options)
        self.listener = listener
        self.busy = threading.Lock()
        self.bar, self.progress = BarCallback(listener.bar), ProgressCallback(listener.progress)
        # The result of a finish that was done when an exception came.
        self.unclaimed: Handle | None = None
        if listener.on_bar is not None:
            check(lib.zz_on_bar(self.handle, self.bar, self.handle, keep_bars))

    def _open_handle(self) -> Handle:
        if self.handle is None:
            raise ZZError("the engine has been closed", "finished")
        return self.handle

    def ask(self, function: Any, *arguments: Any) -> None:
        """Calls a function of the engine that makes no callback."""
        check(function(self._open_handle(), *arguments))

    def call(self, function: Any, *arguments: Any, quick: bool = False) -> None:
        """Calls a function of the engine. A quick one is not worth making interruptible."""
        handle, listener = self._open_handle(), self.listener
        pointers = [item.ctypes.data if isinstance(item, np.ndarray) else item for item in arguments]
        has_callbacks = listener.on_bar is not None or listener.on_progress is not None
        if quick and not has_callbacks:
            return check(function(handle, *pointers))
        if self.busy.locked():
            raise ZZError("the engine is in another call", "busy")
        interruptions: list[BaseException] = []
        progress = self.progress if has_callbacks else interruption_check(interruptions)
        try:
            with holding_exceptions(listener.hold) if has_callbacks else nullcontext(), self.busy:
                try:
                    lib.zz_on_progress(handle, progress, None)
                    check(function(handle, *pointers))
                finally:
                    lib.zz_on_progress(handle, None, None)
        finally:
            raised, listener.raised = listener.raised, None
            raised = interruptions[0] if interruptions else raised
            if raised is not None:
                raise raised from None

    def value(self, kind: Any, function: Any, *arguments: Any) -> Any:
        out = kind()
        self.call(function, *arguments, ctypes.byref(out))
        return out.value

    def living(self) -> Barcode:
        result = Handle(lib.zz_result_free)
        self.call(lib.zz_living, result.out)
        return Barcode(result, self.listener.zone)

    def finish(self) -> Barcode:
        if self.unclaimed is None or not self.unclaimed._as_parameter_:
            self.unclaimed = Handle(lib.zz_result_free)
            self.call(lib.zz_finish, self.unclaimed.out)
        barcode = Barcode(self.unclaimed, self.listener.zone)
        self.unclaimed = None
        return barcode


def spare_session(on_progress: OnProgress | None = None, **options: Any) -> Session:
    """An engine that takes no steps, and only lends its options and Ctrl-C to work on a result."""
    return Session(options_of(options), Listener(None, on_progress), False)
