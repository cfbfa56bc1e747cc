"""
Recompute the paper's appendix tables, and write them as LaTeX.

    sage -python sage_scripts/reproduce_appendices.py [FOLDER]
"""

import sys
from pathlib import Path

from macmahon_sage import polynomial_table

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "output")
folder.mkdir(parents=True, exist_ok=True)

for name, family, max_size, q in [
    ("descents_A", "A", 8, False),
    ("descents_B", "B", 8, False),
    ("carlitz_B", "B", 5, True),
]:
    table = polynomial_table(family, max_size, q=q)
    table.write(folder / f"{name}.tex")
    print(f"{folder / name}.tex: {len(table.rows)} rows")

print(r"Load \usepackage{longtable}, and \input the files.")
