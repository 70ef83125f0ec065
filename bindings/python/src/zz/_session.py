"""An engine's handle, with its callbacks."""

import ctypes
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from ._bar import Bar
from ._native import BarCallback, Handle, ProgressCallback, ZZError, check, lib
from ._result import Barcode
from ._signals import holding_exceptions
from ._times import Shown

OnProgress = Callable[[str, int, int], object]


class Listener:
    """No exception may pass through C, so one is held, stops the work, and is raised afterwards."""

    def __init__(self, on_bar: Callable[[Bar], object] | None, on_progress: OnProgress | None) -> None:
        self.on_bar, self.on_progress, self.shown = on_bar, on_progress, Shown()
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
                self.on_bar(Barcode(handle)._with_times(self.shown)[0])
        except BaseException as error:  # noqa: BLE001 (raised again after the call)
            self.hold(error)
        if self.raised is not None:
            lib.zz_stop(engine)

    def progress(self, _user: int, stage: int, done: int, total: int) -> bool:
        try:
            if self.raised is None and self.on_progress and self.on_progress(("steps", "finish")[stage], done, total):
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
        if quick and listener.on_bar is None and listener.on_progress is None:
            return check(function(handle, *pointers))
        if self.busy.locked():
            raise ZZError("the engine is in another call", "busy")
        try:
            with holding_exceptions(listener.hold), self.busy:
                lib.zz_on_progress(handle, self.progress, None)
                try:
                    check(function(handle, *pointers))
                finally:
                    lib.zz_on_progress(handle, None, None)
        finally:
            raised, listener.raised = listener.raised, None
            if raised is not None:
                raise raised from None

    def value(self, kind: Any, function: Any, *arguments: Any) -> Any:
        out = kind()
        self.call(function, *arguments, ctypes.byref(out))
        return out.value

    def living(self) -> Barcode:
        result = Handle(lib.zz_result_free)
        self.call(lib.zz_living, result.out)
        return Barcode(result)._with_times(self.listener.shown)

    def finish(self) -> Barcode:
        if self.unclaimed is None or not self.unclaimed._as_parameter_:
            self.unclaimed = Handle(lib.zz_result_free)
            self.call(lib.zz_finish, self.unclaimed.out)
        barcode = Barcode(self.unclaimed)._with_times(self.listener.shown)
        self.unclaimed = None
        return barcode
