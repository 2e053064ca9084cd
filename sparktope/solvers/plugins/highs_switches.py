"""The settings of HiGHS that a hunt may vary. The plugin keeps those that the installed version accepts."""

import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from sparktope.solvers.options import switches_of
from sparktope.solvers.plugin import Switch

_USUAL_HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")


def candidates() -> Iterator[Switch]:
    yield Switch("presolve", "off", "presolve")
    for bit, rule in _presolve_rules():
        yield Switch("presolve_rule_off", 1 << bit, "presolve", f"without the rule '{rule}'")
    presolve = {
        "mip_root_presolve_only": (True,),
        "mip_lifting_for_probing": (1,),
        "mip_detect_symmetry": (False,),
    }
    yield from switches_of("presolve", presolve, "mip")
    # Given a solver, releases before 1.12 ignore integrality.
    yield Switch("solver", "ipm", "method", "the interior-point method, with crossover", "lp")
    yield Switch("simplex_strategy", 4, "method", "the primal simplex method", "lp")
    for method in ("dual", "primal"):
        for value, pricing in enumerate(("Dantzig", "Devex", "steepest-edge")):
            option = f"simplex_{method}_edge_weight_strategy"
            yield Switch(option, value, "method", f"{pricing} pricing in the {method} simplex method", "lp")
    yield Switch("mip_lp_solver", "ipm", "method", "the interior-point method at the root", "mip")
    yield Switch("mip_pscost_minreliable", 0, "method", "no strong branching", "mip")
    for value, scaling in (
        (0, "no scaling"),
        (3, "forced equilibration"),
        (4, "scaling by the largest value"),
    ):
        yield Switch("simplex_scale_strategy", value, "scaling", scaling, "lp")
    yield Switch("mip_allow_cut_separation_at_nodes", False, "cuts", only="mip")
    heuristics = {
        "mip_heuristic_effort": (0.0, 1.0),
        **{f"mip_heuristic_run_{name}": (False,) for name in _USUAL_HEURISTICS},
        **{f"mip_heuristic_run_{name}": (True,) for name in ("zi_round", "shifting")},
        "mip_find_analytic_centre": (False,),
    }
    yield from switches_of("heuristics", heuristics, "mip")
    yield Switch("mip_allow_restart", False, "restarts", only="mip")
    yield from switches_of("seed", {"random_seed": (1, 2, 3)})


def _presolve_rules() -> list[tuple[int, str]]:
    """The bits differ between releases. With all of them set, presolve logs each that it can do without."""
    import highspy

    highs = highspy.Highs()
    with TemporaryDirectory(prefix="sparktope-") as folder:
        log = Path(folder, "log")
        highs.setOptionValue("threads", 1)  # the first use fixes that number for the process
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("presolve_rule_off", 2**30 - 1)
        highs.addVar(0, 1)
        highs.addRow(0, 1, 1, [0], [2])
        highs.presolve()
        highs.setOptionValue("log_file", "")  # which closes it
        rules = re.findall(r"(?m)^ +Rule +(\d+) \(.*?\): (.+)", log.read_text())
    return [(int(bit), rule.strip()) for bit, rule in rules]
