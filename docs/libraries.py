"""Rewrites the matrix in libraries.md from fresh audits: `make libraries`."""

import re
from pathlib import Path

from paretoproof.audit import audit
from paretoproof.audit.checks.examiner import CHECKS
from paretoproof.audit.targets.adapters import LIBRARIES
from paretoproof.proofs_check.output.files import write_atomically

MARKS = {"tested": "✓", "refuted": "differs", "unknown": "?"}


def matrix() -> str:
    rows, notes = [["Target", "Version", *CHECKS], ["---"] * (len(CHECKS) + 2)], []
    for name, library in LIBRARIES.items():
        found = audit(name)
        marks = {result.id: MARKS[result.verdict] for result in found.results}
        rows.append([f"`{name}`", str(found.version), *(marks.get(check, "") for check in CHECKS)])
        if remarks := [remark for remark in found.remarks if remark.startswith("Matches")]:
            notes += ["", f"**`{name}`** (`{library.call}`)", "", *(f"- {remark}" for remark in remarks)]
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), *notes])


if __name__ == "__main__":
    page, made = Path(__file__).with_suffix(".md"), matrix()
    text = re.sub(
        r"(?s)(<!-- matrix -->\n).*(<!-- end -->)", lambda found: f"{found[1]}{made}\n{found[2]}", page.read_text()
    )
    write_atomically(page, text)
