"""The library's warnings, as Python's."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Iterable
from typing import Any

from netrate import _native


class NetrateWarning(UserWarning):
    """Something was skipped, assumed or not certified."""


def warn(messages: Iterable[str]) -> None:
    """Issues each message as a `NetrateWarning`, at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(_native.with_keywords(message), NetrateWarning, stacklevel=level)


def account_of(text: str) -> dict[str, Any]:
    """A summary or an inspection from its JSON, with keywords in place of flags in its warnings."""
    account: dict[str, Any] = json.loads(text)
    return account | {"warnings": [_native.with_keywords(message) for message in account["warnings"]]}
