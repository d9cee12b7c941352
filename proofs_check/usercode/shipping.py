"""Sending a user's function to another process, as it is now: with the present values of the globals that it reads."""

import io
import sys
from functools import lru_cache  # noqa: TID251
from typing import Any

import cloudpickle

from .places import is_installed

_CACHED = type(lru_cache(len))


def _cached(function: Any, settings: dict[str, Any]) -> Any:
    return lru_cache(**settings)(function)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, _CACHED):  # by itself it travels as a name, which the other process would import anew
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _is_users(module: Any) -> bool:
    """Pure Python that is not installed. A package with compiled parts can only be imported."""
    file = vars(module).get("__file__")
    return isinstance(file, str) and file.endswith(".py") and not is_installed(file)


def shipped(value: Any) -> bytes:
    """A pickle that holds the user's own modules by value, and names only installed ones."""
    modules = {name: module for name, module in list(sys.modules.items()) if hasattr(module, "__dict__")}
    compiled = {
        name.partition(".")[0] for name, m in modules.items() if str(vars(m).get("__file__")).endswith((".so", ".pyd"))
    }
    taken = cloudpickle.list_registry_pickle_by_value()
    own = [
        module
        for name, module in modules.items()
        if name not in taken
        and name.partition(".")[0] not in compiled
        and _is_users(module)
        and module.__name__ == name
    ]
    try:
        for module in own:
            cloudpickle.register_pickle_by_value(module)
        _Pickler(file := io.BytesIO()).dump(value)
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()
