"""The gates that the shipped programs make."""

from functools import cache

from sparktope.compiler.asm.lower import lower
from sparktope.compiler.formulations.gates import TRUE, Choice, Gate
from sparktope.compiler.lang.load import load_program
from sparktope.shipped_files import shipped_root

PROGRAMS: dict[str, dict[str, int | str]] = {
    "bellman-ford": {"n": 3, "word": 5},
    "crc32": {"m": 2},
    "edit-distance": {"m": 4},
    "makespan": {"m": 8, "n": 3, "word": 4},
    "matching": {"n": 4, "word": 3},
    "modular-power": {"k": 3},
    "spanning-tree": {"n": 4, "word": 4},
}


@cache
def gates_of(program: str) -> list[Gate | None]:
    """By node. None stands for what can only be an input of a cone."""
    from sparktope.compiler.formulations.circuit.budget import MAX_GATES  # slow to import
    from sparktope.compiler.formulations.circuit.unroll import unroll
    from sparktope.compiler.formulations.kernels.arrays import unpacked

    assembly = lower(load_program(shipped_root() / "programs" / f"{program}.spk", PROGRAMS[program]))
    unrolled = unroll(assembly, MAX_GATES, {})
    gates = (unpacked(unrolled.gates, node) for node in range(unrolled.first_end))
    return [None if _is_lookup(gate) else gate for gate in gates]


def _is_lookup(gate: Gate | None) -> bool:
    """Any choice but a multiplexer of two gates. With its inputs cut loose, it might have no true case."""
    if not isinstance(gate, Choice):
        return False
    test = gate.cubes[0][0]
    return gate.cubes != ((test,), (test ^ 1,)) or min(gate.values) <= TRUE
