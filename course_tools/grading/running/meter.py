"""Stop a cell by the processor time that it has used, so that a busy machine costs no marks."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

INTERVAL = 0.25  # seconds
# Waiting counts at this rate, so that a cell which waits for ever is stopped too.
WAITING_SHARE = 0.1


class Meter:
    def __init__(self, pid: int, seconds: float):
        self.process, self.seconds, self.has_run_out = psutil.Process(pid), seconds, False

    def _reading(self) -> float:
        times = self.process.cpu_times()
        return times.user + times.system

    def _watch(self, finished: threading.Event) -> None:
        with suppress(psutil.Error):  # the kernel has died by itself
            used, last = 0.0, self._reading()
            while not finished.wait(INTERVAL):
                now = self._reading()
                used, last = used + max(now - last, WAITING_SHARE * INTERVAL), now
                if used > self.seconds:
                    self.has_run_out = True
                    self.process.kill()
                    return

    @contextmanager
    def running(self) -> Iterator[None]:
        finished = threading.Event()
        watcher = threading.Thread(target=self._watch, args=[finished], daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
