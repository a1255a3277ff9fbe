"""Runs the native module's batches on the workers of a Dask cluster."""

from __future__ import annotations

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from distributed import Client, Worker, WorkerPlugin, get_worker

from netrate import _native

# More batches even out the workers' last minutes, and each costs one pass over the events.
BATCHES_PER_THREAD = 4
# Dask sends a plugin in one message, which has to stay below 2 GiB.
MAX_BYTES = 2_000_000_000


class CascadesPlugin(WorkerPlugin):
    """Holds the cascades on a worker.

    The scheduler hands a plugin to each worker exactly once, also to one that joins or restarts later.
    Scattered data would be lost with its last holder, and dropped and fetched again between rounds.
    """

    def __init__(self, packed: bytes) -> None:
        self.packed = packed

    def setup(self, worker: Worker) -> None:
        self.worker = _native.Worker(self.packed)
        self.packed = b""


def run_batch(plugin_name: str, batch: bytes) -> bytes:
    """The task: one batch on one thread, since Dask runs as many tasks as the worker has threads."""
    plugin = get_worker().plugins[plugin_name]
    assert isinstance(plugin, CascadesPlugin)
    return plugin.worker.run(batch)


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
        client.register_plugin(CascadesPlugin(packed), name=name)
        yield Cluster(client, name)
    finally:
        # A worker that has just died cannot be told, and that must not cost the result.
        with suppress(OSError):
            client.unregister_worker_plugin(name)
