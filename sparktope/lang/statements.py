"""Checking statements."""

from sparktope.errors import InputError, Place
from sparktope.lang.declarations import ARTICLES
from sparktope.lang.expressions import ExpressionChecker
from sparktope.lang.source import Syntax
from sparktope.lang.tree import (
    Assign,
    Block,
    Constant,
    Fill,
    For,
    If,
    Operation,
    Phase,
    Return,
    Scalar,
    Statement,
    While,
)


class StatementChecker:
    def __init__(self, expressions: ExpressionChecker) -> None:
        self.expressions = expressions
        self.source = expressions.source

    def body(self, node: Syntax) -> Block:
        """The top level, which alone may hold phases."""
        phases: dict[str, Place] = {}
        statements: list[Statement] = []
        for child in node.children:
            if child.data != "phase":
                statements.append(self._statement(child))
                continue
            name, block = child.children
            if name in phases:
                message = f"there is already a phase '{name}' on line {phases[name].line}"
                raise self.source.error(message, name, "give each phase a name of its own")
            phases[name] = self.source.place(child)
            statements.append(Phase(str(name), self._block(block, child), phases[name]))
        return tuple(statements)

    def _block(self, node: Syntax, owner: Syntax) -> Block:
        with self.expressions.nested(owner):
            return tuple(map(self._statement, node.children))

    def _statement(self, node: Syntax) -> Statement:
        place = self.source.place(node)
        typed = self.expressions.typed
        match node.data, node.children:
            case "assign", (reference, value):
                target = self.expressions.reference(reference)
                user = f"assigning to '{target.variable.name}'"
                return Assign(target, typed(value, target.type, user), place)
            case "increment", (reference,):
                target = self.expressions.reference(reference)
                one_more = Operation("incw", (typed(reference, "int", "'++'"),), "int", place)
                return Assign(target, one_more, place)
            case "fill", _:
                return self._fill(node, place)
            case "if", (condition, then, otherwise):
                test = typed(condition, "bool", "'if'")
                return If(test, self._block(then, node), otherwise and self._block(otherwise, node), place)
            case "while", (condition, atmost, body):
                test = typed(condition, "bool", "'while'")
                most = None if atmost is None else self.source.number(atmost)
                if most is not None and most < 0:
                    raise self.source.error(f"'atmost' is {most} here", atmost, "it must be 0 or more")
                return While(test, most, self._block(body, node), place)
            case "for", (reference, first, last, body):
                counter = self.expressions.reference(reference)
                if not isinstance(counter, Scalar) or counter.type != "int":
                    message = "the counter of a 'for' must be an int variable"
                    raise InputError(message, counter.place, "declare one, as in 'int i'")
                limits = typed(first, "int", "'for'"), typed(last, "int", "'for'")
                return For(counter.variable, *limits, self._block(body, node), place)
            case "return", (reference, value):
                result = self.expressions.reference(reference).variable
                if (result.role, result.kind) != ("output", "bool"):
                    message = f"'return' sets an output bool, and '{result.name}' is not one"
                    raise self.source.error(message, reference, "declare one, as in 'output bool w'")
                return Return(result, typed(value, "bool", "'return'"), place)
        assert node.data == "phase"
        raise InputError("a phase may stand only at the top level", place, "move it out of this block")

    def _fill(self, node: Syntax, place: Place) -> Fill:
        name, *stars, value = node.children
        variable = self.expressions.variable(name)
        subscript = {"array": "[*]", "matrix": "[*,*]"}.get(variable.kind, "")
        if len(stars) != subscript.count("*"):
            raise InputError(
                f"the stars do not fit '{name}', which is {ARTICLES[variable.kind]}",
                place,
                f"write '{name}{subscript} <- 0'",
            )
        bit = self.expressions.typed(value, "bool", f"filling '{name}'")
        if not isinstance(bit, Constant):
            raise InputError("only 0 or 1 can fill an array", bit.place, "choose between them with an 'if'")
        return Fill(variable, bit.value, place)


def can_finish(block: Block) -> bool:
    """Whether some path leaves a block without a `return`. Conditions count as going either way."""
    for statement in block:
        match statement:
            case Return():
                return False
            case If(_, then, otherwise) if not (can_finish(then) or can_finish(otherwise or ())):
                return False
            case For(body=body) | Phase(body=body) if not can_finish(body):
                return False
    return True
