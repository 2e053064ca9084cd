"""A loop's drift is how far one round moves each variable. It can limit the number of rounds."""

from collections.abc import Iterator, Mapping

from sparktope.compiler.asm.intervals import Facts, Interval, Intervals, hull
from sparktope.compiler.lang.statements import can_finish
from sparktope.compiler.lang.tree import (
    Assign,
    Block,
    Constant,
    Expression,
    Fill,
    For,
    If,
    Operation,
    Scalar,
    Statement,
    Variable,
    While,
    walk,
)

# For each variable that a block may write on its way to its end: the amount added, or None for any change.
Drift = Mapping[Variable, Interval | None]


def drift_of(block: Block) -> Drift:
    total: dict[Variable, Interval | None] = {}
    for statement in block:
        for variable, more in _drift(statement).items():
            so_far = total.get(variable, (0, 0))
            total[variable] = so_far and more and (so_far[0] + more[0], so_far[1] + more[1])
    return total


def _drift(statement: Statement) -> Drift:
    match statement:
        case Assign(target, value):
            return {target.variable: _amount_added(target.variable, value)}
        case Fill(variable):
            return {variable: None}
        case If(_, then, otherwise):
            branches = [drift_of(block) for block in (then, otherwise or ()) if can_finish(block)] or [{}]
            either: dict[Variable, Interval | None] = {}
            for variable in {**branches[0], **branches[-1]}:
                first, second = branches[0].get(variable, (0, 0)), branches[-1].get(variable, (0, 0))
                either[variable] = first and second and hull(first, second)
            return either
        case For(counter, body=body):
            return dict.fromkeys([counter, *drift_of(body)])
        case While(body=body):
            return dict.fromkeys(drift_of(body))
    return {}


def _amount_added(variable: Variable, value: Expression) -> Interval | None:
    match value:
        case Operation("incw" | "decw" as operator, (Scalar(source),)):
            amount = 1 if operator == "incw" else -1
        case Operation("addw" | "subw" as operator, (Scalar(source), Constant(constant))):
            amount = constant if operator == "addw" else -constant
        case Operation("addw", (Constant(amount), Scalar(source))):
            pass
        case _:
            return None
    return (amount, amount) if source == variable else None


def within_rounds(intervals: Intervals, drift: Drift, facts: Facts, rounds: int | None) -> Facts:
    """Give the facts that hold before a loop and after each of its first `rounds` rounds, or else of all."""
    widened = dict(facts)
    for variable, change in drift.items():
        widened[variable.name] = intervals.widest(variable)
        if change and rounds is not None:
            low, high = facts[variable.name]
            widened[variable.name] = intervals.wrapped(
                low + rounds * min(change[0], 0), high + rounds * max(change[1], 0)
            )
    return widened


def most_iterations(intervals: Intervals, loop: While, drift: Drift, facts: Facts) -> int | None:
    """Find the least limit on a `while` that its `atmost` or any of its counters gives."""
    inside = intervals.given(loop.condition, 1, within_rounds(intervals, drift, facts, None))
    if inside is None:
        return 0
    limits = [] if loop.atmost is None else [loop.atmost]
    # A counter that always moves one way, and that the condition stops before it can wrap round.
    for variable, change in drift.items():
        (low, high), start = inside[variable.name], facts[variable.name]
        if change and change[0] > 0 and high + change[1] <= intervals.top:
            limits.append(max(0, (high - start[0]) // change[0] + 1))
        if change and change[1] < 0 and low + change[0] >= 0:
            limits.append(max(0, (start[1] - low) // -change[1] + 1))
    # A counter that moves by one must meet any fixed value, wrapping round if need be.
    for counter, goal in _must_differ(loop.condition):
        is_fixed = isinstance(goal, Constant) or (isinstance(goal, Scalar) and goal.variable not in drift)
        if (
            is_fixed
            and isinstance(counter, Scalar)
            and (change := drift.get(counter.variable)) in ((1, 1), (-1, -1))
        ):
            source, end = (counter, goal) if change == (1, 1) else (goal, counter)
            limits.append(intervals.distance(intervals.of(source, facts), intervals.of(end, facts))[1])
    return min(limits, default=None)


def only_skips_to_last(loop: For) -> bool:
    """Say whether a `for` body sets the counter only to leave early, as `i <- 7` in `for i <- 0, 7`."""
    last = loop.last.value if isinstance(loop.last, Constant) else None
    for statement in walk(loop.body):
        match statement:
            case Assign(_, Constant(value)) if value == last:
                pass
            case Assign(Scalar(variable)) | For(variable) if variable == loop.counter:
                return False
    return True


def _must_differ(condition: Expression) -> Iterator[tuple[Expression, Expression]]:
    match condition:
        case Operation("and", operands):
            for operand in operands:
                yield from _must_differ(operand)
        case Operation("not", (Operation("eqw", (left, right)),)):
            yield from ((left, right), (right, left))
