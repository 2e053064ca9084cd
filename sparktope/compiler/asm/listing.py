"""A listing shows Asm as text in the paper's notation, and explains its step bound."""

from sparktope.compiler.asm.analysis import Analysis
from sparktope.compiler.asm.instructions import (
    Assembly,
    Branch,
    Choose,
    Fill,
    Goto,
    Operand,
    Pay,
    Read,
    Require,
    Return,
    Set,
    Write,
)
from sparktope.compiler.lang.tree import Variable
from sparktope.errors import Place


def instruction_text(assembly: Assembly, line: int) -> str:
    """Write one line's instruction without its label, as in 'set z and x y'."""
    words: tuple[Operand | str | None, ...]
    match assembly.lines[line].instruction:
        case Set(target, operation, operands):
            words = ("set", target, operation, *operands)
        case Read(target, array, indices):
            words = ("set", target, f"{_part(array, indices)}_ref", array, *indices)
        case Write(array, indices, value):
            words = (f"{_part(array, indices)}_set", array, *indices, value)
        case Fill(array, bit):
            words = (f"{array.kind}_init", array, bit)
        case Goto(destination):
            words = ("goto", assembly.lines[destination].label)
        case Branch(condition, when, destination):
            words = ("if" if when else "unless", condition, assembly.lines[destination].label)
        case Return(target, value):
            words = ("return", target, value)
        case Choose(target, low, high):
            words = ("choose", target, low, high)
        case Require(condition):
            words = ("require", condition)
        case Pay(amount, sign):
            words = ("pay" if sign > 0 else "earn", amount)
    return " ".join(word.name if isinstance(word, Variable) else str(word) for word in words)


def listing(assembly: Assembly) -> str:
    """Write a line for each instruction, with the source that it comes from in a comment beside it."""
    margin = max(len(line.label or ".") for line in assembly.lines)
    texts = [instruction_text(assembly, number) for number in range(len(assembly.lines))]
    width = min(40, max(map(len, texts)))
    rows: list[str] = []
    phase, source_line = None, 0
    for line, text in zip(assembly.lines, texts, strict=True):
        if line.phase != phase:
            rows.append(f"# phase {line.phase}" if line.phase else f"# end of phase {phase}")
        comment = f"# {line.place.line}: {_source(line.place)}" if line.place.line != source_line else ""
        rows.append(f"{line.label or '.':{margin}} {text:{width}}  {comment}".rstrip())
        phase, source_line = line.phase, line.place.line
    return "\n".join(rows)


def bound_report(analysis: Analysis) -> str:
    """Describe the step bound, the phase windows, and what each loop adds."""
    rows = [f"step bound: {analysis.steps}"]
    rows += [f"phase {name}: steps {first} to {last}" for name, (first, last) in analysis.phases.items()]
    if analysis.loops:
        table = [("steps", "share", "iterations", "line", "loop")]
        for loop in analysis.loops:
            share, source = f"{loop.steps / analysis.steps:.0%}", "  " * loop.depth + _source(loop.place)
            table.append((str(loop.steps), share, str(loop.iterations), str(loop.place.line), source))
        widths = [max(len(row[column]) for row in table) for column in range(4)] + [0]
        rows += ["", "what each loop adds on the longest path, with the loops inside it:"]
        rows += ["  ".join(map(str.rjust, row, widths)) for row in table]
    return "\n".join(rows)


def _source(place: Place) -> str:
    return place.excerpt()[0].partition("#")[0].strip()


def _part(array: Variable, indices: tuple[Operand, ...]) -> str:
    return "row" if len(indices) < len(array.shape) else array.kind
