"""
Sweep your own conjecture over all partitions. Run it again, and it resumes.

    sage -python sage_scripts/own_conjecture.py [RESULTS_FILE]
"""

import sys

from macmahon_sage import SignedMultisetPermutations, interlaces, sweep


def one_more_letter_interlaces(W):
    """Does the descent polynomial interlace that of the set with one new letter?"""
    larger = SignedMultisetPermutations([*W.eta(), 1])
    return interlaces(W.descent_polynomial(), larger.descent_polynomial())


results = sys.argv[1] if len(sys.argv) > 1 else "interlacing.jsonl"
print(sweep("B", one_more_letter_interlaces, 10, on="words", results=results))
