"""The criterion of Ni, Hu and Zhan, in the order of the paper.

`splitting` has Steps 1 and 2, `markov` Step 3, and `matrices` Steps 4 and 5. `moments` generalises
them. The theorems that turn the matrices into a verdict are in `criteria.hankel`.
"""

from polymat_stability.hankel.matrices import (
    HankelPair,
    assemble_hankel,
    hankel_indices,
    hankel_matrices,
    triangularizer,
)

# Pickles of release 0.1.0 look for these here.
__all__ = ["HankelPair", "assemble_hankel", "hankel_indices", "hankel_matrices", "triangularizer"]
