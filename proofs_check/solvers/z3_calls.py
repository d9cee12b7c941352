"""Asking z3 so that Ctrl-C stops it. Its own handler would report Ctrl-C as it does a limit."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any


def check_sat(solver: Any, *assumptions: Any) -> Any:
    """`solver.check`, in a second thread, while this one stays free for Python's signal handlers."""
    solver.set(ctrl_c=False)
    with ThreadPoolExecutor(1) as thread:
        answer = thread.submit(solver.check, *assumptions)
        try:
            while wait([answer], 0.1).not_done:
                pass
        finally:
            while wait([answer], 0).not_done:
                solver.ctx.interrupt()
                wait([answer], 0.05)
        return answer.result()
