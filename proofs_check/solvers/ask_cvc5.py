"""A program: reads a JSON list of SMT-LIB scripts, and prints cvc5's answer to each. It sets no option, so an exported
file is checked just as it stands."""

import json
import sys
from typing import Any


def answer(script: str) -> str:
    import cvc5

    api: Any = cvc5
    terms = api.TermManager()
    solver, symbols = api.Solver(terms), api.SymbolManager(terms)
    parser = api.InputParser(solver, symbols)
    parser.setStringInput(api.InputLanguage.SMT_LIB_2_6, script, "query")
    last = ""
    while not (command := parser.nextCommand()).isNull():
        last = command.invoke(solver, symbols)
    return " ".join(last.split())


if __name__ == "__main__":
    for text in json.load(sys.stdin):
        print(answer(text), flush=True)
