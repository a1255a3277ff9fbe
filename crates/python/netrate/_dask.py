"""Runs the native module's batches on the workers of a Dask cluster."""

from __future__ import annotations

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from distributed import Client, Reschedule, Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker

from netrate import _native

# More batches even out the workers' last minutes, and each costs one pass over the events.
BATCHES_PER_THREAD = 8
# Dask sends a plugin in one message, which has to stay below 2 GiB.
MAX_BYTES = 2_000_000_000
# Sending the cascades fails if any worker dies meanwhile. It is tried this often.
MAX_SENDINGS = 5
# The time in which the scheduler notices that a worker is dead.
SECONDS_BETWEEN_SENDINGS = 1


class CascadesPlugin(WorkerPlugin):
    """Holds the cascades on a worker.

    The scheduler hands a plugin to each worker exactly once, also to one that joins or restarts later.
    Scattered data would be lost with its last holder, and dropped and fetched again between rounds.
    """

    def __init__(self, packed: bytes) -> None:
        self.packed = packed
        self.worker: _native.Worker | None = None

    def setup(self, worker: Worker) -> None:
        self.worker = _native.Worker(self.packed)
        self.packed = b""

    def teardown(self, worker: Worker) -> None:
        # Dask cannot interrupt a task that has started, so the batches are told to end.
        if self.worker is not None:
            self.worker.stop()


class CleanupPlugin(SchedulerPlugin):
    """Removes the cascades from the scheduler and the workers if their client dies before it could do so."""

    def __init__(self, name: str, client_id: str) -> None:
        self.name = name
        self.client_id = client_id

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self.client_id:
            scheduler.remove_plugin(self.name)
            scheduler.loop.add_callback(self.remove_cascades, scheduler)

    async def remove_cascades(self, scheduler: Scheduler) -> None:
        # They may never have arrived, and a worker may have died too.
        with suppress(ValueError, OSError):
            await scheduler.unregister_worker_plugin(None, self.name)


def run_batch(plugin_name: str, batch: bytes) -> bytes:
    """The task: one batch on one thread, since Dask runs as many tasks as the worker has threads."""
    worker = get_worker()
    plugin = worker.plugins.get(plugin_name)
    if not isinstance(plugin, CascadesPlugin) or plugin.worker is None:
        raise RuntimeError(f"the worker {worker.address} does not hold the cascades; its log has the cause")
    answer = plugin.worker.run(batch)
    if answer is None:
        # The call is over, and then Dask drops the task. Or else the cascades were sent again, and it reruns.
        raise Reschedule
    return answer


class Cluster:
    """A client whose workers hold the cascades."""

    def __init__(self, client: Client, plugin_name: str) -> None:
        self.client = client
        self.plugin_name = plugin_name

    def batch_count(self) -> int:
        """How many batches a round should have. A cluster that is still starting counts as a small one."""
        return BATCHES_PER_THREAD * (sum(self.client.nthreads().values()) or 8)

    def run(self, batches: list[bytes]) -> list[bytes]:
        """Runs one round. Dask repeats the batches of a worker that dies."""
        futures = self.client.map(run_batch, [self.plugin_name] * len(batches), batches, pure=False)
        try:
            results: list[bytes] = self.client.gather(futures)
            return results
        finally:
            self.client.cancel(futures)


@contextmanager
def holding(client: Client, dataset: _native.Dataset) -> Iterator[Cluster]:
    """Keeps the cascades on all workers while the block runs."""
    if not isinstance(client, Client):
        raise TypeError(f"client must be a dask.distributed.Client, not {type(client).__name__}")
    packed = dataset.pack()
    if len(packed) > MAX_BYTES:
        raise ValueError(
            f"invalid client: the cascades take {len(packed):,} bytes and Dask carries {MAX_BYTES:,}; "
            "use `netrate infer --shard`"
        )
    name = f"netrate-{uuid.uuid4().hex}"
    try:
        with _naming_who_lacks_netrate("the scheduler"):
            client.register_plugin(CleanupPlugin(name, client.id), name=name)
        with _naming_who_lacks_netrate("a worker"):
            _send(client, CascadesPlugin(packed), name)
        yield Cluster(client, name)
    finally:
        # A worker that has died, or never got the cascades, must cost neither the result nor the first error.
        with suppress(Exception):
            client.unregister_worker_plugin(name)
        with suppress(Exception):
            client.unregister_scheduler_plugin(name)


def _send(client: Client, plugin: CascadesPlugin, name: str) -> None:
    for _ in range(MAX_SENDINGS - 1):
        with suppress(OSError):
            client.register_plugin(plugin, name=name)
            return
        time.sleep(SECONDS_BETWEEN_SENDINGS)
    client.register_plugin(plugin, name=name)


@contextmanager
def _naming_who_lacks_netrate(who: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # Of a worker's exception only the text arrives.
        if not any(kind in repr(error) for kind in ["ImportError", "ModuleNotFoundError"]):
            raise
        raise ImportError(
            f"{who} of the Dask cluster cannot import netrate ({error}); install netrate {_native.VERSION} "
            "on the scheduler and on every worker"
        ) from error
