import pytest

from sparktope.bughunt.generating.draw import draw
from sparktope.judging.trials import Trials, failed_assertion
from sparktope.solvers.config import SolverConfig
from sparktope.solvers.probe import usable_solver

ASSERTION = "lu.c:12: void factor(int): Assertion `rank > 0' failed."


@pytest.mark.parametrize("before", ["mine: ", "solving\nmine: ", "node 17: depth 3, boumine: "])
def test_an_assertion_is_the_same_whatever_was_printed_before_it(before):
    assert failed_assertion(f"{before}{ASSERTION}\n") == ASSERTION


@pytest.mark.parametrize("damage", ["true", 'rm "$0"', ': > "$0"'])
def test_a_second_solve_gets_the_whole_model_whatever_the_first_did_to_its_file(tmp_path, damage):
    script = f"""wc -c < "$0" >> {tmp_path}/sizes; {damage}; echo '# Status: unsupported' > "$1" """
    config = SolverConfig("mine", command=("sh", "-c", script, "{{model}}", "{{solution}}"), formats=("mps",))
    first, second = draw("lp", 1), draw("lp", 2)
    with Trials(usable_solver(config)) as trials:
        for drawn in (first, first, second):
            trials.solve(drawn.model, drawn.evidence, 20)
    sizes = (tmp_path / "sizes").read_text().split()
    assert "0" != sizes[0] == sizes[1] != sizes[2]
