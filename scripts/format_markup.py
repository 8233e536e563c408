"""Formats the templates with djLint and the style sheets with its CSS formatter.

With --check it changes nothing, and fails for a file that is not formatted. djLint does not break a
line where a space could show on the page, so lines that stay too long are named too.
"""

import subprocess
import sys
from pathlib import Path

import cssbeautifier

ROOT = Path(__file__).resolve().parent.parent
LONGEST_LINE = 160
CSS_OPTIONS = {"indent_size": 2, "end_with_newline": True, "space_around_combinator": True}


def unformatted_styles(*, mend: bool) -> list[str]:
    faults = []
    for path in sorted(ROOT.glob("static/css/*.css")):
        text = path.read_text(encoding="utf-8")
        formatted = cssbeautifier.beautify(text, CSS_OPTIONS)
        if mend:
            path.write_text(formatted, encoding="utf-8")
        elif formatted != text:
            faults.append(f"{path.relative_to(ROOT)} is not formatted")
    return faults


def long_lines() -> list[str]:
    return [
        f"{path.relative_to(ROOT)}:{number} is longer than {LONGEST_LINE} characters"
        for path in sorted(ROOT.glob("templates/**/*.html"))
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if len(line) > LONGEST_LINE
    ]


def main() -> int:
    checking = "--check" in sys.argv
    mode = ["--check"] if checking else ["--reformat", "--quiet", "--warn"]
    djlint = subprocess.run([sys.executable, "-m", "djlint", "templates", *mode], cwd=ROOT)
    faults = [*unformatted_styles(mend=not checking), *long_lines()]
    for fault in faults:
        print(fault)
    return 1 if faults or djlint.returncode else 0


if __name__ == "__main__":
    sys.exit(main())
