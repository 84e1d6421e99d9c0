"""How often a 95% interval misses with no warning, and how often a sound one is warned of.

    python benchmarks/error_bars.py

Prints the tables of docs/error-bars.md. Takes a few minutes.
"""

import os

import problems

RUNS, SEED, SIZES = 2000, 0, (1000, 10_000)
GROUPS = {
    "Treacherous": problems.treacherous,
    "Well behaved": problems.well_behaved,
    "Borderline": problems.borderline,
    "Undetectable": problems.undetectable,
    "Strata and point sets": problems.structured,
}


def main() -> None:
    os.environ["TQDM_DISABLE"] = "1"  # progress bars would break up the tables
    for title, group in GROUPS.items():
        print(f"\n### {title}\n")
        print("| problem | n = 1,000: miss | warned | silent miss ", end="")
        print("| n = 10,000: miss | warned | silent miss |\n|---|" + "--:|" * 6)
        for name, (estimator, truth) in group().items():
            shares = []
            for n in SIZES:
                runs = estimator.replicate(n, RUNS, rng=SEED)
                missed = ~runs.covers(truth)
                shares += [missed.mean(), runs.warned.mean(), (missed & ~runs.warned).mean()]
            print(f"| {name} | " + " | ".join(f"{100 * share:.1f}" for share in shares) + " |")


if __name__ == "__main__":
    main()
