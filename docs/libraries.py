"""Rewrites the results in libraries.md from fresh audits: `make libraries`."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from paretoproof.audit import audit
from paretoproof.audit.checks.parts import PARTS
from paretoproof.audit.targets.adapters import LIBRARIES
from paretoproof.proofs_check.output.files import write_atomically

APART = ("extremes-survive", "constraints", "failures")


def mark(results: Sequence[Any]) -> str:
    verdicts = {result.verdict for result in results}
    return "no" if "refuted" in verdicts else "?" if "unknown" in verdicts else "✓" if verdicts else ""


def own_source(name: str, results: Sequence[Any], details: list[str]) -> str:
    """The cell for a target. Its deviations go to `details`, each with a minimal case unless it is a named variant."""
    if not (wrong := [result for result in results if result.verdict == "refuted"]):
        return mark(results)
    known, first = wrong[0].diagnosis, next((r for r in wrong if r.id == "permitted"), wrong[0])
    only_variants = known and all(each.kind == "variant" for each in known)
    details += ["", f"**`{name}`** (`{LIBRARIES[name].call}`). " + " ".join(each.text for each in known)]
    if not only_variants or first.id == APART[0]:
        witness = first.witness
        details[-1] += "" if known else "No entry of the catalogue explains it."
        told = " ".join(witness.sentences)
        if hasattr(witness, "table") and (table := witness.table())[0][-1] == "the definition":
            told += (
                " "
                + "; ".join(f"{table[0][k]}: {', '.join(row[k] for row in table[1])}" for k in (-2, -1)).capitalize()
            )
        details += [
            "",
            "<details><summary>A minimal case</summary>",
            "",
            told,
            "",
            "```py",
            witness.snippet,
            "```",
            "",
            "</details>",
        ]
    return "variant" if only_variants else "fault" if known else "differs"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    return [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]


def results() -> str:
    whole, parts, details = [], {}, []
    for name, library in LIBRARIES.items():
        if library.kind in PARTS:
            row = parts.setdefault(f"{name.partition(':')[0]} {library.version}", {})
            row[library.kind] = own_source(name, audit(name).results, details)
            continue
        found = audit(
            name, deb_jain=library.kind == "nsga3", constraints=library.takes("violations"), failures=True
        ).results
        papers = audit(name).results if library.kind == "nsga3" else found
        cells = [mark([r for r in (papers if check == APART[0] else found) if r.id == check]) for check in APART]
        if library.kind == "sms-emoa":  # its source leaves the reference point open, so only the guarantee shows this
            own_source(name, [r for r in found if r.id == APART[0]], details)
        whole.append(
            [f"`{name}`", library.version, own_source(name, [r for r in found if r.id not in APART], details), *cells]
        )
    header = ["Target", "Version", "Does what its source says", "Has the paper's guarantee", "Constraints", "Failures"]
    part_rows = ([name, *(row.get(part, "") for part in PARTS)] for name, row in parts.items())
    return "\n".join(
        [*table(header, whole), "", *table(["Library", *PARTS], part_rows), "", "## The deviations", *details]
    )


if __name__ == "__main__":
    page, made = Path(__file__).with_suffix(".md"), results()
    text = re.sub(
        r"(?s)(<!-- results -->\n).*(<!-- end -->)", lambda found: f"{found[1]}{made}\n{found[2]}", page.read_text()
    )
    write_atomically(page, text)
