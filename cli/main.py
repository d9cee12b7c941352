"""The `paretoproof` command. Each subcommand imports its engine when it runs, which keeps `--help` quick."""

import logging
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from ..spec.errors import InputError, LimitReached
from . import audit_commands, claim_commands, runtime_commands
from .console import complain

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    claim_commands.verify,
    claim_commands.check,
    claim_commands.threshold,
    claim_commands.replay,
    runtime_commands.expect,
    runtime_commands.run,
    runtime_commands.sweep,
    audit_commands.audit,
    audit_commands.explain,
):
    app.command()(_command)


@app.callback(invoke_without_command=True)
def paretoproof(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False
) -> None:
    """Check claims about the survival selection of evolutionary multi-objective algorithms.

    Start with `paretoproof verify`. Exit status: 0 holds, 1 refuted or unexpected, 2 bad input, 3 unknown.
    """
    if version or context.invoked_subcommand is None:
        from importlib import metadata

        print(metadata.version("paretoproof") if version else context.get_help())
        raise typer.Exit


def execute(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        return app(args=list(arguments), prog_name="paretoproof", standalone_mode=False, obj=list(arguments)) or 0
    except InputError as error:
        complain(f"error: {error}")
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except typer.TyperException as error:
        complain(f"error: {error.format_message()}")
    except (LimitReached, MemoryError) as limit:
        complain(f"unknown: {str(limit) or 'the machine ran out of memory'}")
        return 3
    return 2


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # pyright: ignore[reportAttributeAccessIssue]
    handler = logging.Handler()
    handler.emit = lambda record: complain(record.getMessage())
    logging.getLogger("paretoproof").addHandler(handler)
    try:
        status = execute(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    if status == 130:
        complain("interrupted")
    sys.exit(status)
