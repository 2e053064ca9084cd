"""Made-up times from a noisy machine. The benchmark's part `gate` uses them too."""

from pathlib import Path

from sparktope.benchmarking.report.compare import MAX_SLOWDOWN, Side, compare_sides
from tests.benchmarking.report.records import record


def share_flagged(rng, tries, slowdown, lps=8, repeats=1, drift=0.04):
    """Each solve jitters by 8%, each whole run by `drift`, and 3 solves in 100 stall for up to 3 times."""
    solves = [record(f"r{case}", repeat=n + 1) for case in range(lps) for n in range(repeats)]

    def run(seconds):
        seconds *= rng.lognormvariate(0, drift)
        stalls = [rng.uniform(1.3, 3) if rng.random() < 0.03 else 1 for _ in solves]
        times = [seconds * stall * rng.lognormvariate(0, 0.08) for stall in stalls]
        made = [each.model_copy(update={"seconds": time}) for each, time in zip(solves, times, strict=True)]
        return Side(Path(), "highs", made)

    return sum(not compare_sides(run(1), run(slowdown), MAX_SLOWDOWN).passed for _ in range(tries)) / tries
