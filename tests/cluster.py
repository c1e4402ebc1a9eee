"""A real Dask scheduler and worker processes, on loopback."""

from contextlib import contextmanager

from distributed import Client, LocalCluster


@contextmanager
def workers(count):
    shape = {"n_workers": count, "threads_per_worker": 1, "processes": True}
    with (
        LocalCluster(**shape, host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield cluster.scheduler_address, client
