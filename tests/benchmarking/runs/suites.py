"""A suite so small that its LPs fit the size-limited licences of CPLEX and Gurobi."""

_PROGRAM = "input int a\ninput int b\noutput int z\noutput bool w\nz <- a + b\nreturn w @ 1\n"
_SUITE = """
name: sum
families:
  - name: sum
    program: sum.spk
    sizes: [{word: 2}]
    instances: [in.in]
    formulations: [stepwise, circuit]
    objectives: [fixed, free]
"""


def write_suite(folder, more=""):
    folder.mkdir(exist_ok=True)
    (folder / "sum.spk").write_text(_PROGRAM)
    (folder / "in.in").write_text("int a <- 1\nint b <- 2\n")
    (folder / "sum.yml").write_text(_SUITE + more)
    return folder / "sum.yml"
