"""The public names, their parameters, and the commands' flags. Run as a script, it prints them as JSON."""

import dataclasses
import importlib
import inspect
import json

from typer.main import get_command

from paretoproof.cli.main import app


def _parameters(value):
    try:
        found = inspect.signature(value).parameters.values()
    except ValueError:
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def surface():
    found = {}
    for package in ("spec", "impl", "proofs_check", "audit"):
        module = importlib.import_module(f"paretoproof.{package}")
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{package}.{name}"] = [] if getattr(value, "_is_protocol", False) else _parameters(value)
            if dataclasses.is_dataclass(value):
                found |= {f"{package}.{name}.{field.name}": [] for field in dataclasses.fields(value)}
    for name, command in get_command(app).commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                found[f"{name} {flag}"] = [["", "FLAG", None if parameter.required else repr(parameter.default)]]
    return found


if __name__ == "__main__":
    print("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in surface().items()) + "\n}")
