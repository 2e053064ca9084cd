"""Reading plain files, their statuses and their digits, and refusing bad ones."""

import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparktope.errors import InputError
from sparktope.models.solutions import entries, solution
from sparktope.models.solutions.solution import parse_solution, read_solution, vector_by_name, write_vector


@pytest.mark.parametrize(
    "text",
    [
        "=obj= -1\nx0 1\nx2 0.5\n",
        "x2 .5\nx0 +1.\n=obj= -1",
        "# café\n\n  x0   1e0  # the input\nx1 -0\nx2\t5E-1",
        "name,solution\nx0,1\nx2,0.5\n",
        "solution status: optimal solution found\nobjective value: -1\nx0  1 \t(obj:-1)\nx2  0.5 \t(obj:0)\n",
        "# Status: Optimal\n# Objective value: -1\nx0 1\nx1 0\nx2 0.5\n",
        "\nPrimal solution (name, value):\nx0\t1\nx2\t1/2\nAll other variables are zero.\n",
        "SoPlex 8\nSoPlex status       : problem is solved [optimal]\nObjective value     : -1e+00\n\n"
        "Primal solution (name, value):\nx0\t 1.0e+00\nx2\t 5.0e-01\n"
        "All other variables are zero (within 1.0e-16). Solution has 2 nonzero entries.\n",
        "=obj=       -1\nx0        1     obj(-5.0)\nx2        0.5   obj(0)\n",
        "X0 1\nX2 0.5\n",
        "Name,Value\nX0,1\nx2,0.5\n",
        "X2,X0,X1\n0.5,1,0\n",
        "x0 = 1\nx2 = 1/2;\n",
        "x0: 1\nx2: 5.0D-01\n",
        ",name,value\n0,x0,1.0\n1,x1,0.0\n2,x2,0.5\n",
        ",0\nx0,1.0\nx2,0.5\n",
        '"","name","value"\n"1","x0",1\n"2","x2",0.5\n',
        '"name","value"\n"x0","1"\n"x2","0,5"\n',
        "sep=;\nRun 7 of 9;;\n;;\nVariable;Value;\nx0;1;\nx2;0,5;\n;;\n",
        "name,lower,value,reduced cost\nx0,0,1,-1\nx2,0,0.5,0\n",
        "name;lower;value;dual\nx0;0,25;1;-1\nx2;0,25;0,5;0\n",
        "  name  value\n0   x0    1.0\n1   x2    0.5\n",
        "value,name\n1,x0\n0.5,x2\n",
        "x2,x0,x1\n0.5,1,0\n",
        ",x2,x0,x1\n0,0.5,1,0\n",
        '{"status": "optimal", "x0": 1, "x2": 0.5}',
        "1\n0\n0.5",
        "# numpy\n1.000000000000000000e+00\n0.000000000000000000e+00\n5.000000000000000000e-01\n",
        "value\n1\n0\n0.5\n",
        ",0\n0,1.0\n1,0.0\n2,0.5\n",
        "1 1\n2 0\n3 0.5\n",
        "1 0 0.5\n",
        "1,0,0.5\n",
        "1;0;0,5\n",
        "[1.  0.\n 0.5]\n",
        "[\n  1,\n  0,\n  0.5\n]",
    ],
)
def test_names_and_values(tmp_path, text):
    (tmp_path / "s.sol").write_bytes(text.encode("cp1252"))
    assert read_solution(tmp_path / "s.sol", 3).values.tolist() == [1, 0, 0.5]
    assert read_solution(tmp_path / "s.sol", 3).status == "optimal"


@pytest.mark.parametrize("gap", [" ", ",", ", "])
def test_a_long_vector_on_one_line(gap):
    values = np.arange(5000) / 8
    assert parse_solution(gap.join(map(str, values)), "s.sol", 5000).values.tolist() == values.tolist()


AWKWARD = ["obj", "status", "x[1,2]", "1", "#2", "x", "value", "<a>", "{b}", "y'", "t=0:", "infeasible", "0"]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("", "{} {}"),
        ("# Objective value = 3\n", "{} = {}"),
        ("solution status: optimal\nobjective value: 3\n", "{} {} (obj:1)"),
        ("name,value\n", "{},{}"),
        ("name;value\n", "{};{},0"),
        ("name,value\n", '"{}",{}'),
        ("Optimal - objective value 3\n", " {1} {0} {1} 0"),
    ],
)
def test_a_model_may_have_any_names(header, form):
    for first in range(len(AWKWARD)):  # the first line decides how a file is read
        names = AWKWARD[first:] + AWKWARD[:first]
        text = header + "".join(form.format(name, j) + "\n" for j, name in enumerate(names))
        found = parse_solution(text, "s.sol", len(names), names=names)
        assert (found.status, found.values.tolist()) == ("optimal", list(range(len(names)))), text
        assert found.objective == (3 if "3" in header else None)


def test_a_column_named_status_does_not_hide_the_status():
    found = parse_solution("status: infeasible\nstatus 2\n", "s.sol", 1, names=["status"])
    assert (found.status, found.values.tolist()) == ("infeasible", [2])


def test_a_damaged_first_value_does_not_pass_for_a_header():
    with pytest.raises(InputError, match="'n/a' is not a number"):
        parse_solution("x,n/a\ny,1\n", "s.sol", 2, names=["x", "y"])


def test_another_letter_case_counts_only_where_it_is_unambiguous():
    names = ["ab", "AB", "obj"]
    assert parse_solution("OBJ 3\nAB 2\nab 1\n", "s.sol", 3, names=names).values.tolist() == [1, 2, 3]
    with pytest.raises(InputError, match=r"(?s)unknown column 'Ab'.*are ab, AB, and so on"):
        parse_solution("Ab 1\n", "s.sol", 3, names=names)


@pytest.mark.parametrize(
    ("text", "states_status", "lists_values"),
    [
        ("x0 1\n", False, True),
        ("# Status: Optimal\nx0 0\n", True, True),
        ("=obj= 0\n", False, False),
        ("solution status: optimal solution found\nobjective value:            -5\n", True, False),
        ('{"SolutionInfo": {"Status": 2, "ObjVal": 0}}', True, False),
        ('{"SolutionInfo": {"Status": 2, "ObjVal": 0}, "Vars": []}', True, True),
        ("Value of objective function: 1\n\nActual values of the variables:\nx0 1\nx1 0\n", True, False),
    ],
)
def test_what_is_only_assumed(text, states_status, lists_values):
    found = parse_solution(text, "s.sol", 3)
    assert (found.status, found.states_status, found.lists_values) == ("optimal", states_status, lists_values)


def test_only_a_file_without_names_goes_by_the_models_order():
    order = np.array([2, 0, 1])
    assert parse_solution("0.5\n1\n0\n", "s.sol", 3, order).values.tolist() == [1, 0, 0.5]
    assert parse_solution("x0 1\nx2 0.5\n", "s.sol", 3, order).values.tolist() == [1, 0, 0.5]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("=obj= 0\n", "optimal"),
        ("=infeas=\n", "infeasible"),
        ("solution status: infeasible\nno solution available\n", "infeasible"),
        ("no solution available\n", "stopped"),
        ("Unbounded - objective value 3\n", "unbounded"),
        ("Model status\nIteration limit reached\n\n# Primal solution values\nNone\n", "stopped"),
        ("Model status\nUnknown\n\n# Primal solution values\nNone\n", "gave-up"),
        ("# Status: Infeasible\n", "infeasible"),
        ("# Status: NumericalError\nx0 nan\n", "gave-up"),
        ("Timeout\n", "timeout"),
        ("memout\n", "stopped"),
        ("Unacceptable accuracy found (worse than required 5e-07)\nAccuracy error\n", "gave-up"),
        ("set_XXXX\nThe B&B routine failed\n", "stopped"),
        ("# Status: unsupported\n", "unavailable"),
        ('{"status": "Not supported (free columns)"}', "unavailable"),
        ("# Status: ERROR\n", "error"),
        ("# Status: SOLVER_ERROR\n", "error"),
        ("# Status: gave-up\n", "gave-up"),
        ("# Status: dual_infeas_cer\n", "infeasible-or-unbounded"),
        ("# Status: dual problem is infeasible\n", "infeasible-or-unbounded"),
        ("# Status: DUAL_UNBOUNDED\n", "infeasible"),
        ("No primal information available.\n", "stopped"),
        ("SoPlex status       : solving aborted [time limit reached]\n", "timeout"),
        ("SoPlex status       : problem is solved [infeasible]\n", "infeasible"),
        ("s bas 1 3 u u 0\ni 1 b 0 0\nj 1 l 0 0\nj 2 l 0 0\nj 3 l 0 0\ne o f\n", "stopped"),
    ],
)
def test_statuses_without_a_point(text, status):
    found = parse_solution(text, "s.sol", 3)
    assert (found.status, found.has_values) == (status, status == "optimal")


def cplex_file(status):
    header = f'<CPLEXSolution>\n<header solutionStatusString="{status}"/>\n'
    return header + '<variables>\n<variable name="x0" value="1"/>\n</variables>\n'


def gurobi_file(status):
    return f'{{"SolutionInfo": {{"Status": {status}}}, "Vars": [{{"VarName": "x0", "X": 1}}]}}'


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("# Status: TimeLimit\nx0 1\n", "timeout"),
        ("x0 1\n#status=TIME_LIMIT", "timeout"),
        ("% Termination reason: max_time\n1\n0\n0\n", "timeout"),
        ("# solver=mine status=timeout seconds=60\nx0 1\n", "timeout"),
        ("# Time limit reached\nx0 1\n", "timeout"),
        ("Time limit reached\nname,value\nx0,1\n", "timeout"),
        ("name,value\nstatus,Iteration Limit\nx0,1\n", "stopped"),
        ("# Status: Primal Feasible\nx0 1\n", "stopped"),
        ("# Status: Not Solved\nx0 1\n", "stopped"),
        ("# Status: 4\nx0 1\n", "stopped"),
        ("# Status: ok\n# Termination condition: maxIterations\nx0 1\n", "stopped"),
        ("# Status: Primal Infeasible\nx0 1\n", "infeasible"),
        ("# Status: DualInfeasible\nx0 1\n", "infeasible-or-unbounded"),
        ("# Status: kUnboundedOrInfeasible\nx0 1\n", "infeasible-or-unbounded"),
        ("# Status: INF_OR_UNBD\nx0 1\n", "infeasible-or-unbounded"),
        ("# Status: inforunbd\nx0 1\n", "infeasible-or-unbounded"),
        ("# Status: no dual feasible solution\nx0 1\n", "infeasible-or-unbounded"),
        ("# Status: LOCALLY_INFEASIBLE\nx0 1\n", "stopped"),
        ("solution status: gap limit reached\nx0 1\n", "stopped"),
        ("The problem is infeasible.\nx0 1\n", "infeasible"),
        ("Solution of infeasible.mps\nx0 1\n", "stopped"),
        (cplex_file("integer optimal, tolerance"), "optimal"),
        (cplex_file("integer infeasible or unbounded"), "infeasible-or-unbounded"),
        (cplex_file("integer feasible solution"), "stopped"),
        (cplex_file("optimal relaxed sum of infeasibilities"), "stopped"),
        (cplex_file("optimal face unbounded"), "stopped"),
        (gurobi_file(10), "stopped"),
        (gurobi_file(4), "infeasible-or-unbounded"),
        ("# Status: A numerical error was encountered.\nx0 1\n", "gave-up"),
        ("# status: optimal_inaccurate\nx0 1\n", "gave-up"),
        ("# status: infeasible_inaccurate\nx0 1\n", "gave-up"),
        ("# Status: AlmostSolved\nx0 1\n", "gave-up"),
        ("# Status: Optimal, time limit 60 s\nx0 1\n", "optimal"),
        ("# Status: Optimal (time limit 60, primal infeasibility 1e-9)\nx0 1\n", "optimal"),
        ("# time limit: 60\n# dual status: feasible\n# status of the work: draft\nx0 1\n", "optimal"),
        ("# exit status: 0\nNumerical results\nx0 1\n", "optimal"),
        (gurobi_file(12), "gave-up"),
        ("Stopped on difficulties - objective value 3\n  0 x0 1 0\n", "gave-up"),
        (
            "Suboptimal solution\n\nValue of objective function: 0\n\nActual values of the variables:\nx0 1",
            "stopped",
        ),
        (cplex_file("optimal with unscaled infeasibilities"), "gave-up"),
        (cplex_file("non-optimal"), "gave-up"),
        (cplex_file("iteration limit exceeded"), "stopped"),
        (gurobi_file(13), "gave-up"),
        (gurobi_file(7), "stopped"),
        (gurobi_file(9), "timeout"),
    ],
)
def test_statuses_with_a_point(text, status):
    found = parse_solution(text, "s.sol", 3)
    assert (found.status, found.values.tolist(), found.has_values) == (status, [1, 0, 0], True)
    assert found.message.startswith("the solution file says '") == (status != "optimal")


def test_a_status_is_found_in_the_middle_of_a_long_file():
    lines = [f"x{j} 1\n" for j in range(2000)]
    lines.insert(1000, "# Status: TimeLimit\n")
    assert parse_solution("".join(lines), "s.sol", 2000).status == "timeout"


def test_clp_does_not_say_which_limit_stopped_it():
    found = parse_solution("Stopped on iterations or time - objective value 3\n  0 x0 1 0\n", "s.sol", 3)
    assert found.status == "stopped"
    assert "cannot tell an iteration limit from the time limit" in found.message


@pytest.mark.parametrize(
    ("note", "objective", "slack"),
    [
        ("=obj= -700", -700, 0.5),
        ("# Objective value = 1e+03", 1000, 500),
        ("# Objective value: \N{MINUS SIGN}1.25", -1.25, 0.005),
        ("objective,-6.390e2,", -639, 0.05),
        ("# obj = -4/3", -4 / 3, 0),
        ("# Objective value: -1,234", None, 0),
        ("# Objective value: -1 234", None, 0),
        ("# Objective value: 1e999", None, 0),
        ("# Dual objective value: 5", None, 0),
        ("# objective bound: 5", None, 0),
        ("# objective: 5\n# objective: 4", None, 0),
    ],
)
def test_an_objective_value_is_read_only_when_it_is_plain(note, objective, slack):
    found = parse_solution(f"{note}\nx0 1\n", "s.sol", 3)
    assert (found.objective, found.objective_slack) == (objective, pytest.approx(slack))


@pytest.mark.parametrize(
    ("form", "most"),
    [
        ("%.3f", 5e-4),
        ("%f", 5e-7),
        ("%g", 5e-6),
        ("%.3g", 5e-3),
        ("%.4e", 5e-5),
        ("%.12g", 5e-12),
        ("%r", 1e-15),
    ],
)
def test_the_slack_covers_what_printing_lost_and_no_more(form, most):
    values = np.r_[0, 1, 1 + 4e-13, np.random.default_rng(1).random(30)]
    found = parse_solution("".join(f"x{j} {form % v}\n" for j, v in enumerate(values.tolist())), "s.sol", 33)
    assert np.abs(found.values - values).max() <= found.value_slack <= most * 1.001
    assert found.rounded


@pytest.mark.parametrize("form", ["%g", "%.8g", "%.15g", "%.3e", "%.2f", "%r"])
@pytest.mark.parametrize(
    "values",
    [[1e10 + 0.25, 1], [123456789.25, 0], [1000.004, 2], [1e10 / 3, 0.5], [-2e15 / 3, 1.5], [1e300, 1]],
)
def test_the_slack_covers_values_of_any_size(form, values):
    found = parse_solution("".join(f"x{j} {form % v}\n" for j, v in enumerate(values)), "s.sol", 2)
    assert np.abs(found.values - values).max() <= found.value_slack <= 5e-3 * abs(values[0])


@pytest.mark.parametrize(
    ("spell", "most"),
    [("{:g}".format, 5e-6), ("{:.8g}".format, 5e-8), ("{:.3e}".format, 5e-4), (lambda v: round(v, 4), 5e-5)],
)
def test_one_huge_value_excuses_no_other(spell, most):
    values = np.r_[1e9 / 7, 0, 1, np.random.default_rng(1).random(30) ** 3]
    found = parse_solution("".join(f"x{j} {spell(v)}\n" for j, v in enumerate(values.tolist())), "s.sol", 33)
    assert (np.abs(found.values - values) <= found.value_slacks).all()
    assert found.value_slacks[1:].max() <= most * 1.001


def test_columns_that_only_the_solver_has_are_passed_over():
    assert parse_solution("x1 2\nConstant 1\nMPS_Rgr3 0.5\n", "s.sol", 2).values.tolist() == [0, 2]
    assert parse_solution("Constant 3\n", "s.sol", 1, names=["Constant"]).values.tolist() == [3]


@pytest.mark.parametrize(
    ("text", "slack"),
    [("=obj= -1\nx0 1\n", 0), ("=obj= -0.9999996\nx0 1\n", 5e-6), ("x0 1.0\nx1 0.5\n", 5e-6)],
)
def test_short_numbers_are_no_sign_of_few_digits(text, slack):
    found = parse_solution(text, "s.sol", 3)
    assert (found.value_slack, found.rounded) == (pytest.approx(slack), False)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("x0 1\n# note\ny 1\n", "s.sol:3: unknown column 'y'"),
        ("=obj= 1\nx0 1\nx3 1\n", "s.sol:3: unknown column 'x3'.*end at x2"),
        ("x0 1\nX0 1\n", "s.sol:2: x0 is listed twice"),
        ("name,value\nx 0,1\nx1,1\n", "s.sol:2: "),
        ("x01 1\n", "unknown column 'x01'"),
        ("x" + "9" * 30 + " 1\n", "unknown column"),
        ("x0 1\nx1 0\nx0 1\n", "s.sol:3: x0 is listed twice"),
        ("x0 1\nx1 NaN\n", "s.sol:2: x1 is nan"),
        ("x0 1e999\n", "x0 is inf"),
        ("x0 0,5\n", "'0,5' is not a number"),
        ("x0 1_0\n", "'1_0' is not a number"),
        ("x0 1\nx1\n", "s.sol:2: expected a column's name and its value"),
        ("y 1\nx0 1\n", "s.sol:1: unknown column 'y'"),
        ("x0 0 1\nx1 0 1\n", "s.sol:1: expected a column's name and its value"),
        ("name,lower,upper\nx0,0,1\n", "s.sol:2: "),
        ("1,x0\n0.5,x2\n", "s.sol:1: expected a column's name and its value"),
        ("x0 1/0\n", "'1/0' is not a number"),
        ("1\n0\n", "2 values, and the LP has 3 columns"),
        ("0\n1\n0\n1\n", "4 values, and the LP has 3 columns.*header"),
        ("0 1\n2 1\n", "s.sol:2: expected the value of column number 1"),
        ("1\n0\n0,5\n", "s.sol:3: '0,5' is not a number"),
        ("[1. ... 0.]", "cut short"),
        ("x0,x1,x2\n1,0\n", "3 names for 2 values"),
        ("\nValue of objective function: 0\n", "lists no columns"),
        ("Primal solution (name, value):\nx0 1\n", "cut off"),
        ("Segmentation fault\n", "holds no solution"),
        ("# nothing\n", "holds no solution"),
        ("<html>Not found</html>", "not a CPLEX solution"),
        ('<CPLEXSolution>\n<variables>\n<variable name="x0" value="1"/>\n', "cut off"),
        (
            "Model status\nOptimal\n# Primal solution values\nFeasible\n# Columns 3\nx0 1\n",
            "announces 3 columns and lists 1",
        ),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [{"VarName": "x0"', "not a whole JSON"),
        pytest.param("x0 1\nx1 " + "1 " * 10**5, "s.sol:2: this line is longer", id="long"),
    ],
)
def test_refusals(text, complaint):
    with pytest.raises(InputError, match=f"(?s){complaint}"):
        parse_solution(text, "s.sol", 3)


def test_unreadable_and_oversized_files(tmp_path, monkeypatch):
    monkeypatch.setattr(solution, "BASE_BYTES", 0)
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"x0 1\n")[:-6])
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"\n" * 10**5))
    for name, complaint in {
        "gone": "cannot read",
        ".": "cannot read",
        "cut.gz": "cannot read",
        "bomb.gz": "too much",
    }.items():
        with pytest.raises(InputError, match=complaint):
            read_solution(tmp_path / name, 3)


def test_a_file_of_many_chunks(monkeypatch):
    monkeypatch.setattr(entries, "_CHUNK", 20)
    text = "".join(f"x{j} {j}\n" + "# note\n" * (j % 9 == 0) for j in range(50))
    assert parse_solution(text, "s.sol", 50).values.tolist() == list(range(50))
    with pytest.raises(InputError, match=r"s\.sol:57: x3 is listed twice"):
        parse_solution(text + "x3 1\n", "s.sol", 50)
    bare = parse_solution("".join(f"{j},{j}\n" for j in range(50)), "s.sol", 50, np.arange(50)[::-1])
    assert bare.values.tolist() == list(range(50))[::-1]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.just(0.0) | st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_a_written_vector_reads_back_exactly(tmp_path_factory, values):
    path = tmp_path_factory.getbasetemp() / "vector.sol.gz"
    write_vector(path, np.array(values))
    assert read_solution(path, len(values)).values.tolist() == values


def test_vector_by_name():
    assert vector_by_name("x2\nx0", np.array([0.5, 1]), 3).tolist() == [1, 0, 0.5]
    with pytest.raises(InputError, match="unknown column 'C1'"):
        vector_by_name("x2\nC1", np.array([0.5, 1]), 3)
    assert vector_by_name("x0\n1", np.array([0.5, 1]), 3, ["1", "b", "x0"]).tolist() == [1, 0, 0.5]


def test_a_solver_that_ran_out_of_memory_keeps_its_bound():
    said = parse_solution("# Status: memory limit\n# Bound: 910\nx0 1\n", "s.sol", 1)
    assert (said.status, said.bound) == ("stopped", 910)
