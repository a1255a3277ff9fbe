"""`python -m speed.dask_job FILE HORIZON WORKERS` prints the seconds of `mle` on Dask, then its edges."""

import sys
import time

import netrate
from distributed import Client


def main(path: str, horizon: str, workers: str) -> None:
    options = dict(threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with Client(n_workers=int(workers), **options) as client:
        start = time.perf_counter()
        fit = netrate.infer(path, "mle", horizon=horizon, client=client)
        print(time.perf_counter() - start)
    fit.edges.to_csv(sys.stdout, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
