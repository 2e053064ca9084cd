"""Plugins that take their LP as arrays."""

import time
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from sparktope.models.model import Model
from sparktope.solvers.plugin import Clock, Size, Task
from sparktope.solvers.plugins.cones import cone_program


def test_equations_come_first_and_every_finite_side_becomes_a_row():
    matrix = csr_array(np.array([[1.0, 2], [3, 4], [5, 6]]))
    row_lower, row_upper = np.array([-np.inf, 8, 9]), np.array([7, 8, np.inf])
    arrays = Model(np.ones(2), matrix, row_lower, row_upper, np.array([0.0, 1]), np.ones(2))
    program = cone_program(Task(Path(), Size(), 1, Path(), arrays=arrays))
    assert (program.equations, program.inequalities, program.size) == (2, 4, Size(3, 2, 6))
    assert program.matrix.toarray().tolist() == [[3, 4], [0, 1], [1, 2], [1, 0], [-5, -6], [-1, 0]]
    assert program.sides.tolist() == [8, 1, 7, 1, -9, 0]


def test_preparing_is_not_charged_and_the_monitor_is_told(monkeypatch):
    now, running = [0], []
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    clock = Clock(Task(Path(), Size(), 10, Path()), on_stop=id, on_read=id, on_running=running.append)
    with clock.preparing():
        now[0] += 100
    now[0] += 3
    clock.stop()
    assert (clock.seconds, clock.remaining, running) == (3, 7, [False, True])
