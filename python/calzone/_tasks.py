"""Runs tasks on a Dask cluster, without ever waiting for one that cannot run."""

import contextlib
import time
import warnings
from collections.abc import Callable
from typing import Any

try:
    import distributed
except ImportError as error:
    raise ImportError("calzone.distributed requires Dask; install calzone[distributed]") from error

from . import _workers

_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_PAUSED = 20
_LOOPBACK = "127.0.0.1"


def client_in(stack: contextlib.ExitStack, client: Any) -> Any:
    """Returns `client`, or if that is None, the client of a new cluster on this machine."""
    if client is not None:
        return client
    # Dask serves HTTP even without a dashboard, and by default on every interface.
    cluster = stack.enter_context(distributed.LocalCluster(
        host=_LOOPBACK, dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0", scheduler_kwargs={"dashboard": False}))
    return stack.enter_context(distributed.Client(cluster, set_as_default=False))


def _states_of(client: Any) -> dict[str, Any]:
    """Returns what the scheduler knows of each worker. Waits until there is at least one."""
    deadline = time.monotonic() + _SECONDS_WITHOUT_WORKERS
    while not (workers := client.sync(client.scheduler.identity)["workers"]):
        if time.monotonic() > deadline:
            raise TimeoutError(f"the cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} s")
        time.sleep(0.1)
    return dict(workers)


def workers_of(client: Any) -> dict[str, int]:
    """Returns the number of threads of each worker that is not paused, or else of all workers."""
    states = _states_of(client)
    running = [worker for worker, state in states.items() if state["status"] == "running"]
    return {worker: states[worker]["nthreads"] for worker in running or states}


def submit(client: Any, task: Callable[..., Any], *arguments: Any, worker: str = "") -> Any:
    with warnings.catch_warnings():
        # Dask advises scattering large arguments first, but scattered data is lost if its worker
        # dies. So the arguments are sent with the task, and the warning is silenced.
        warnings.filterwarnings("ignore", "Large object of size|Sending large graph")
        return client.submit(_workers.run, _workers.Call(task, arguments), pure=False,
                             workers=[worker] if worker else None, allow_other_workers=bool(worker))


def _blocking_workers(client: Any, future: Any) -> list[str]:
    """Returns the paused workers that a task waits for, unless they still work on something."""
    states = _states_of(client)
    paused = [worker for worker, state in states.items() if state["status"] == "paused"]
    if paused and len(paused) < len(states):
        paused = [worker for worker, keys in client.processing(paused).items()
                  if future.key in keys]
    return paused if paused and not set(paused) & set(client.call_stack()) else []


class Results:
    """Collects the results of the tasks of one call, and issues each of their warnings once."""

    def __init__(self, client: Any, topic: Callable[[str], str] = str) -> None:
        self._client = client
        self._topic = topic
        self._warned: set[str] = set()

    def of(self, future: Any) -> Any:
        """Waits for a task, and returns its result.

        Dask would wait forever if no worker is left, or if a worker that has paused for lack of
        memory cannot free any. This raises TimeoutError or MemoryError in those cases.
        """
        last_hope = time.monotonic()
        while not future.done():
            try:
                future.exception(timeout=2)
            except distributed.TimeoutError:
                if not (paused := _blocking_workers(self._client, future)):
                    last_hope = time.monotonic()
                elif time.monotonic() > last_hope + _SECONDS_PAUSED:
                    raise MemoryError(
                        f"the worker {paused[0]} has paused for lack of memory; use more workers "
                        "or give them more memory") from None
        result, messages = future.result()
        for message in messages:
            if self._topic(message) not in self._warned:
                self._warned.add(self._topic(message))
                warnings.warn(message, stacklevel=3)
        return result
