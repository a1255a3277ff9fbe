"""The types of the native module, which is built from `../src`."""

from collections.abc import Sequence
from typing import Any, Final, Literal, Protocol, Self, TypeAlias, final, type_check_only

__all__ = [
    "VERSION",
    "Dataset",
    "Network",
    "Settings",
    "Worker",
    "forest_fire",
    "infer",
    "kronecker",
    "score",
    "simulate",
]

_Column: TypeAlias = tuple[str, Literal["text", "integers", "numbers", "timestamps"], Sequence[Any]]
_Source: TypeAlias = str | list[_Column]
_Table: TypeAlias = tuple[list[tuple[str, list[str]]], list[tuple[str, list[float]]]]
_Arguments: TypeAlias = dict[str, Any]

VERSION: Final[str]

@type_check_only
class _Cluster(Protocol):
    def batch_count(self) -> int: ...
    def run(self, batches: list[bytes]) -> list[bytes]: ...

@final
class Dataset:
    def __new__(cls, source: _Source, arguments: _Arguments) -> Self: ...
    def read_more(self, source: _Source) -> Dataset: ...
    def pack(self) -> bytes: ...

@final
class Worker:
    def __new__(cls, packed: bytes) -> Self: ...
    def run(self, batch: bytes) -> bytes: ...

@final
class Settings:
    def __new__(cls, arguments: _Arguments, validates: bool, has_client: bool) -> Self: ...

@final
class Network:
    def __new__(cls, source: _Source, nodes: Sequence[str]) -> Self: ...
    @property
    def warnings(self) -> list[str]: ...
    def nodes(self) -> list[str]: ...
    def edges(self) -> _Table: ...

def infer(
    dataset: Dataset, settings: Settings, unseen: Dataset | None, cluster: _Cluster | None
) -> tuple[Network, list[float], str, str]: ...
def score(inferred: Network, truth: Network) -> str: ...
def kronecker(arguments: _Arguments) -> Network: ...
def forest_fire(arguments: _Arguments) -> Network: ...
def simulate(network: Network, background: Sequence[float], arguments: _Arguments) -> _Table: ...
