"""Each kernel against its plain twin, on netlists made at random."""

import random
from itertools import pairwise

import numpy as np
import pytest

from sparktope.compiler.formulations import netlist
from sparktope.compiler.formulations.circuit import covers as covers_module
from sparktope.compiler.formulations.circuit.covers import clauses_of, merge_gates, needed_covers, rows_of
from sparktope.compiler.formulations.gates import clause_rows
from sparktope.compiler.formulations.kernels.sweeps import evaluate
from sparktope.compiler.formulations.memory import Elements, Memory
from sparktope.errors import InputError
from tests.compiler.formulations.circuit import twins
from tests.compiler.formulations.plain_netlist import PlainNetlist, address, read

SEEDS = [*range(150), 1154]  # in the last, a user that is gone decides whether a gate merges
MEMORY = 64


@pytest.fixture(autouse=True)
def little_room(monkeypatch):
    """So that kernels run out of it again and again."""
    monkeypatch.setattr(netlist, "FIRST_ROOM", 1)
    monkeypatch.setattr(netlist, "LITERALS_IN_A_GATE", 1)


class Pair:
    """A plain and a packed netlist that are asked for the same gates, and must give the same literals."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.inputs = rng.choice((3, 6, 20))
        self.plain, self.net = PlainNetlist(), netlist.Netlist(self.inputs)
        self.made = [0, *(self.plain.source() for _ in range(self.inputs))]
        self.memory = Memory(self.net, MEMORY)
        self.elements, self.reach = Elements(self.net, self.memory), rng.choice((3, 8, 40))
        for _ in range(120):
            rng.choices((self.gate, self.read, self.write), (30, 1, 1))[0]()
        self.ends = [*self.word(4), *rng.sample(self.made, 8)]
        self.gates = self.net.gates(self.ends)

    def word(self, width):
        choices = self.made[:4] + self.made[-self.reach :]
        return tuple(self.rng.choice(choices) ^ self.rng.randrange(2) for _ in range(width))

    def gate(self):
        name, count = self.rng.choice([("both", 2), ("either", 2), ("xor", 2), ("pick", 3), ("all_of", 0)])
        operands = self.word(count) or [self.word(self.rng.randrange(5))]
        self.made.append(getattr(self.plain, name)(*operands))
        assert getattr(self.net, name)(*operands) == self.made[-1]

    def element(self):
        """An array, a matrix or a row of one: as the twin addresses it, and as `Elements` does."""
        rng, bits = self.rng, self.rng.randint(1, 4)
        rows, columns = rng.randint(1, min(12, 2**bits)), rng.randint(1, min(5, 2**bits))
        start, row, column = rng.randrange(4), self.word(bits), self.word(bits)
        shape, indices, located = rng.choice(
            [
                ((rows,), [row], ((start, rows, 1, 1), row, (0,))),
                ((rows, columns), [row], ((start, rows, 1, columns), row, (0,))),
                ((rows, columns), [row, column], ((start, rows, columns, 1), row, column)),
            ]
        )
        return address(self.plain, start, shape, indices), located

    def read(self):
        where, located = self.element()
        word = read(self.plain, where, self.memory.bits)
        assert self.elements.read(*located) == word
        self.made += word

    def write(self):
        where, located = self.element()
        word, wanted = self.word(where.width), list(self.memory.bits)
        for cube, start in where.cells:
            chosen = self.plain.all_of(cube)
            for bit, literal in enumerate(word, start):
                wanted[bit] = self.plain.pick(chosen, literal, wanted[bit])
        self.elements.write(self.elements.locate(*located), word)
        assert list(self.memory.bits) == wanted


def listed(rows):
    return [(array.dtype, array.tolist()) for array in rows]


def assert_same_rows(covers, plain_covers):
    columns = np.arange(len(covers.rows), dtype=np.int32) * 3
    assert np.flatnonzero(covers.rows).tolist() == list(plain_covers)
    assert listed(rows_of(clauses_of(covers), columns)) == listed(
        clause_rows(twins.clauses_of(plain_covers), columns)
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_gates_and_their_values_are_those_of_the_plain_netlist(seed):
    pair = Pair(seed)
    runs = [pair.gates.literals[start:stop].tolist() for start, stop in pairwise(pair.gates.starts)]
    assert runs == [*map(twins.packed, pair.plain.gates), *([~end] for end in pair.ends)]
    assert [pair.net.gate(node) for node in range(pair.net.nodes)] == pair.plain.gates
    assert pair.net.size == pair.plain.size
    values = np.zeros(len(runs), np.uint8)
    values[1 : 1 + pair.inputs] = inputs = pair.rng.choices((0, 1), k=pair.inputs)
    evaluate(pair.gates, 1 + pair.inputs, values)
    assert values.tolist() == twins.node_values(pair.plain, pair.ends, inputs)


@pytest.mark.parametrize("seed", SEEDS)
def test_rows_are_those_of_the_plain_passes_before_and_after_merging(seed):
    pair = Pair(seed)
    covers, plain = needed_covers(pair.gates, pair.net.nodes), twins.needed_covers(pair.plain, pair.ends)
    assert_same_rows(covers, plain)
    if seed % 2:
        covers = covers._replace(literals=covers.literals[: covers.stops[-1]].copy())  # no room to merge in
    assert_same_rows(merge_gates(covers, pair.net.nodes), twins.merge_gates(plain, pair.net.nodes))


def test_a_circuit_too_large_for_32_bits_is_refused(monkeypatch):
    pair = Pair(0)
    monkeypatch.setattr(covers_module, "MAX_TERMS", 10)
    with pytest.raises(InputError, match="non-zeros; the limit is 10"):
        clauses_of(needed_covers(pair.gates, pair.net.nodes))
    monkeypatch.setattr(netlist, "MAX_NODES", 8)
    with pytest.raises(InputError, match="at most 8 gates"):
        Pair(0)
