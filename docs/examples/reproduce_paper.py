"""Reproduce Table 1 and Figures 1 to 3 of Ni, Hu and Zhan. The figures need matplotlib.

Source: "A generalized Hurwitz stability criterion via rectangular block Hankel matrices for
nonmonic matrix polynomials", Section 4.
"""

import argparse
from pathlib import Path

import numpy as np

import polymat
from polymat_stability import (
    analyze,
    perturbation_study,
    plot_hankel_pattern,
    plot_perturbed_eigenvalues,
    plot_violations,
)

# One row for each log10 ε from −3.5 to −3.0; r_1 … r_8 of F, r_1 … r_5 of H0, r_1 … r_3 of H1.
# The paper prints 9.28e-3 for r_4(F) at −3.2, which fits its neighbours only as 9.28e-4.
PRINTED_F = """
    5.43e-4 2.77e-4 4.55e-4 4.45e-4 8.81e-4 8.77e-4 8.33e-4 8.91e-4
    7.89e-4 3.56e-4 5.58e-4 5.92e-4 1.16e-3 1.26e-3 1.08e-3 1.14e-3
    9.24e-4 4.64e-4 6.55e-4 7.66e-4 1.40e-3 1.31e-3 1.31e-3 1.22e-3
    1.21e-3 5.55e-4 8.08e-4 9.28e-4 1.79e-3 1.83e-3 1.73e-3 1.84e-3
    1.59e-3 7.75e-4 1.19e-3 1.06e-3 2.24e-3 2.34e-3 1.91e-3 2.10e-3
    2.20e-3 9.30e-4 1.38e-3 1.48e-3 2.74e-3 2.75e-3 2.46e-3 2.65e-3
"""
PRINTED_H = """
    1.06e-2 1.18e-3 1.05e-3 1.07e-3 2.41e-1 6.91e-3 1.93e-3 7.40e-1
    1.53e-2 1.63e-3 1.37e-3 1.32e-3 2.98e-1 1.03e-2 2.53e-3 9.81e-1
    1.95e-2 2.14e-3 1.79e-3 1.71e-3 4.33e-1 1.42e-2 3.27e-3 1.56e+0
    2.54e-2 2.33e-3 2.36e-3 2.36e-3 4.96e-1 1.55e-2 4.68e-3 1.59e+0
    3.24e-2 3.69e-3 2.69e-3 2.88e-3 7.10e-1 2.36e-2 5.45e-3 2.33e+0
    3.75e-2 4.25e-3 3.26e-3 3.15e-3 7.50e-1 2.75e-2 6.87e-3 2.61e+0
"""
TABLE_1 = np.hstack([np.loadtxt(text.splitlines()) for text in (PRINTED_F, PRINTED_H)])
SMALL = 10 ** np.linspace(-3.5, -3.0, 6)
BROAD = 10 ** np.linspace(-3.1, -1.1, 21)
# Figure 1 has five parameters of size 6. These degrees are one choice that gives such a sequence.
PATTERN_DEGREES = 5, 2, 4, 3, 5, 1


def main() -> None:
    """Print the tables, and write the figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("figures"), help="folder for the PNGs")
    parser.add_argument("--samples", type=int, default=1000, help="for each ε")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    F = polymat.read(Path(__file__).with_name("paper_example.txt"))
    small = perturbation_study(F, SMALL, samples=options.samples, seed=options.seed)
    broad = perturbation_study(F, BROAD, samples=options.samples, seed=options.seed + 1)

    print(analyze(F, "hankel"))
    for name, values in small.nominal._asdict().items():
        print(f"eigenvalues of {name}:", *(f"{x:z.4f}" for x in np.real_if_close(values, 1e-9)))
    ratios = np.hstack(small.relative_errors) / TABLE_1
    print(f"\nTable 1\n{small}")
    print(f"computed / printed: from {ratios.min():.2f} to {ratios.max():.2f}")
    print("\nFigure 3\nlog10 ε    (i)   (ii)  (iii)")
    for epsilon, *counts in zip(BROAD, *broad.violations, strict=True):
        print(f"{np.log10(epsilon):7.1f}", *(f"{count:6}" for count in counts))
    crossing = "nowhere" if broad.crossing is None else f"at 10^{np.log10(broad.crossing):.2f}"
    print(f"cases (i) and (ii) cross {crossing}\n")

    figures = (
        plot_hankel_pattern(PATTERN_DEGREES),
        plot_perturbed_eigenvalues(small),
        plot_violations(broad),
    )
    options.output.mkdir(parents=True, exist_ok=True)
    for number, figure in enumerate(figures, start=1):
        path = options.output / f"figure{number}.png"
        figure.savefig(path)
        print("wrote", path)


if __name__ == "__main__":
    main()
