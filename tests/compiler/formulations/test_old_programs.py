"""Programs of release 0.1.0 keep their rows. The figures here were made by that release."""

from itertools import repeat

import pytest

from sparktope.compiler.lang.values import from_bits
from sparktope.staircase.proof import prove
from tests.compiler.formulations.harness import assemble, formulated

NAMED_LIKE_THE_ADDITIONS = """
input int param
input bool var
input matrix min[2, $word$]
output int max
output bool w
int procedure
param <- procedure + param  procedure <- param  max <- min[[procedure]]
phase param do
  for procedure <- param, max
    param++
    if var then min[[max]] <- param  var <- !var else min[*,*] <- 1 endif
  done
done
while var atmost 1 var <- 0 done
w <- max < param  procedure++
return w @ min[procedure, 0] xor var
"""


@pytest.mark.parametrize(
    ("kind", "rows", "fingerprint"),
    [("stepwise", 2888, "4143788f582893a4"), ("circuit", 77, "ca7de2a7cc956657")],
)
def test_variables_may_be_called_procedure_param_var_min_and_max(kind, rows, fingerprint):
    assembly = assemble(NAMED_LIKE_THE_ADDITIONS)
    formulation = formulated(assembly, kind)
    proof = prove(formulation.matrix, formulation.reference(from_bits(assembly.program.inputs, repeat(0))))
    assert (formulation.matrix.rows, proof.fingerprint) == (rows, fingerprint)
