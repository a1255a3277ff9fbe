"""Reads Parquet through pandas, which keeps the wheel small and quick to build."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from netrate import _native

# A cell takes at least this much memory, however little a run of equal cells takes in the file.
CELL_BYTES = 8


def read_parquet(path: str) -> pd.DataFrame:
    """Reads a file or a folder of files. Integers stay integers beside nulls, so long ids stay whole."""
    if find_spec("pyarrow") is None:
        return pd.read_parquet(path)
    if Path(path).exists():
        _check_size(path, import_module("pyarrow.dataset").dataset(path, partitioning="hive").files)
    return pd.read_parquet(path, engine="pyarrow", dtype_backend="numpy_nullable")


def _check_size(path: str, files: list[str]) -> None:
    """Refuses files that expand beyond the limit: first by what they declare, then by their strings."""
    parquet = import_module("pyarrow.parquet")
    packed, unpacked = sum(Path(file).stat().st_size for file in files), 0
    for file in files:
        metadata = parquet.read_metadata(file)
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
        unpacked += sum(max(chunk.total_uncompressed_size, CELL_BYTES * chunk.num_values) for chunk in chunks)
        _native.check_expansion(path, packed, unpacked)
        # As a dictionary, a string that many cells repeat is held once.
        texts = sorted({chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"})
        plain = {chunk.path_in_schema for chunk in chunks if "DELTA" in "".join(chunk.encodings)}
        reader = parquet.ParquetFile(file, read_dictionary=[name for name in texts if name not in plain])
        for batch in reader.iter_batches(1024 if plain else 65536, columns=texts) if texts else []:
            unpacked += sum(_expanded_bytes(column) for column in batch.columns)
            _native.check_expansion(path, packed, unpacked)


def _expanded_bytes(array: Any) -> int:
    """The bytes of an Arrow array once each cell has its own copy of its string."""
    types, compute = import_module("pyarrow.types"), import_module("pyarrow.compute")
    if types.is_dictionary(array.type):
        return int(compute.sum(compute.binary_length(array.dictionary).take(array.indices)).as_py() or 0)
    if types.is_struct(array.type):
        return sum(_expanded_bytes(field) for field in array.flatten())
    return _expanded_bytes(array.values) if types.is_nested(array.type) else int(array.nbytes)
