"""Statements are checked here, and each call of a procedure is replaced by a copy of its body."""

from collections import ChainMap

from lark import Token

from sparktope.compiler.lang.declarations import ARTICLES
from sparktope.compiler.lang.expressions import ExpressionChecker
from sparktope.compiler.lang.operators import BUILT_INS
from sparktope.compiler.lang.procedures import (
    MAX_EXPANSION,
    Call,
    Procedure,
    check_call,
    check_heading,
    unknown_procedure,
)
from sparktope.compiler.lang.source import Syntax
from sparktope.compiler.lang.tree import (
    Assign,
    Block,
    Choose,
    Constant,
    Fill,
    For,
    If,
    Operation,
    Pay,
    Phase,
    Require,
    Return,
    Scalar,
    Statement,
    Variable,
    While,
)
from sparktope.errors import InputError, Place


class StatementChecker:
    def __init__(self, expressions: ExpressionChecker, procedures: Syntax) -> None:
        self.expressions = expressions
        self.source = expressions.source
        self.procedure_variables: dict[Variable, None] = {}  # in the order of their first call
        self._globals = dict(expressions.variables)
        self._procedures: dict[str, Procedure] = {}
        self._sizes: dict[str, int] = {}  # of the procedures checked so far, with their calls expanded
        self._size = 0  # of the calls so far, in the procedure being checked or else in the program
        self._checking: Procedure | None = None
        self._expanding = False
        self._define(procedures)

    def _define(self, node: Syntax) -> None:
        """Check every body once, even if nothing calls it. Its own calls are only measured."""
        for child in node.children:
            procedure = check_heading(self.source, self.expressions.word, child)
            if earlier := self._procedures.get(procedure.name):
                message = f"there is already a procedure '{earlier.name}' on line {earlier.place.line}"
                raise InputError(message, procedure.place, "rename or remove one of them")
            self._procedures[procedure.name] = procedure
        self.expressions.procedures = self._procedures
        for child, procedure in zip(node.children, self._procedures.values(), strict=True):
            self._checking = procedure
            self._size = sum(
                isinstance(each, Token) for part in child.iter_subtrees() for each in part.children
            )
            with self.expressions.seeing(ChainMap(procedure.scope, self._globals)):
                self._block(procedure.body, child)
            self._sizes[procedure.name] = self._size
        self._checking, self._size = None, 0

    def body(self, node: Syntax) -> Block:
        """Check the top level of the program, which alone may hold phases."""
        phases: dict[str, Place] = {}
        statements: list[Statement] = []
        for child in node.children:
            if child.data != "phase":
                statements += self._statements(child)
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
            return tuple(each for child in node.children for each in self._statements(child))

    def _statements(self, node: Syntax) -> Block:
        return self._call(node) if node.data == "call" else (self._statement(node),)

    def _call(self, node: Syntax) -> Block:
        name = node.children[0]
        if name in BUILT_INS and name not in self._procedures:
            return (self._built_in(node),)
        if name not in self._sizes:
            raise unknown_procedure(self.source, name, self._checking, self._procedures)
        call = check_call(self.expressions, self._procedures[name], node)
        if self._expanding:
            return self._expanded(call, node)
        self._size += self._sizes[name]
        if self._checking:
            return ()
        if self._size > MAX_EXPANSION:
            raise self.source.error(
                f"with this call, procedures expand past the limit of {MAX_EXPANSION:,} "
                "names, numbers and operators",
                node,
                "each call is a copy of the body, so put repeated calls in a loop",
            )
        self._expanding = True
        try:
            return self._expanded(call, node)
        except InputError as error:  # the body is right by itself, so the call is part of the cause
            message = f"{error.message}, in the call of '{name}' on line {name.line}"
            raise InputError(message, error.place, error.hint) from None
        finally:
            self._expanding = False

    def _built_in(self, node: Syntax) -> Choose | Require | Pay:
        name, *arguments = node.children
        place, typed = self.source.place(node), self.expressions.typed
        if name in self.expressions.variables:
            message = f"'{name}' is a variable here, which hides the built-in procedure"
            raise self.source.error(message, name, "rename the variable")
        match name, arguments:
            case "require", (condition,):
                return Require(typed(condition, "bool", "'require'"), place)
            case (("pay" | "earn"), (amount,)):
                return Pay(typed(amount, "int", f"'{name}'"), 1 if name == "pay" else -1, place)
            case "choose", (reference, *ends):
                if reference.data not in ("scalar", "element", "row"):
                    hint = "choose a variable, and then 'require' what must hold of it"
                    raise self.source.error("'choose' needs a variable or an element to set", reference, hint)
                target = self.expressions.reference(reference)
                if target.type == "bool" and not ends:
                    return Choose(target, Constant(0, "bool", place), Constant(1, "bool", place), place)
                if target.type == "int" and len(ends) == 2:
                    low, high = (typed(end, "int", "the range of 'choose'") for end in ends)
                    return Choose(target, low, high, place)
                needs = "no range" if target.type == "bool" else "the two ends of a range"
                message = f"this chooses {ARTICLES[target.type]}, so it takes {needs}"
            case _:
                message = f"'{name}' cannot take {len(arguments)} arguments"
        raise InputError(message, place, f"write {BUILT_INS[name]}")

    def _expanded(self, call: Call, node: Syntax) -> Block:
        self.procedure_variables |= dict.fromkeys(call.own)
        with self.expressions.seeing(ChainMap(call.scope, self._globals)):
            return call.entry + self._block(call.procedure.body, node)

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
        hint = "put it round the call instead" if self._checking else "move it out of this block"
        raise InputError("a phase may stand only at the top level", place, hint)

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
    """Say whether some path leaves a block without a `return`. Conditions count as going either way."""
    for statement in block:
        match statement:
            case Return():
                return False
            case If(_, then, otherwise) if not (can_finish(then) or can_finish(otherwise or ())):
                return False
            case For(body=body) | Phase(body=body) if not can_finish(body):
                return False
    return True
