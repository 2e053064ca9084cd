"""A procedure's heading is checked here, and so is the way in which a call's arguments fit it.

A call stands for a copy of the body. There is no recursion, so no procedure is ever running twice,
and all its calls can share one variable for each local and each parameter that is passed by value.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from lark import Token

from sparktope.compiler.lang.declarations import ARTICLES, by_name, check_declaration
from sparktope.compiler.lang.expressions import ExpressionChecker
from sparktope.compiler.lang.operators import BUILT_INS, FUNCTIONS
from sparktope.compiler.lang.source import Source, Syntax
from sparktope.compiler.lang.syntax import mistaken_keyword
from sparktope.compiler.lang.tree import Assign, Block, Constant, Fill, Scalar, Variable
from sparktope.errors import InputError, Place, nearest

MAX_EXPANSION = 200_000  # names, numbers and operators, in all the copies together


class Parameter(NamedTuple):
    variable: Variable  # for a reference, a stand-in with which every use that could be right is right
    by_reference: bool

    def __str__(self) -> str:
        var = "var " if self.by_reference and self.variable.kind in ("bool", "int") else ""
        return f"{var}{self.variable.kind} {self.variable.name}"


@dataclass(frozen=True)
class Procedure:
    name: str
    place: Place
    parameters: tuple[Parameter, ...]
    locals: tuple[Variable, ...]
    body: Syntax

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.parameters))})"

    @property
    def scope(self) -> dict[str, Variable]:
        """These are its parameters and locals by name, as they are when no call has bound them."""
        return by_name([*(each.variable for each in self.parameters), *self.locals])

    def stored(self, variable: Variable) -> Variable:
        """Give the variable in the program's memory that holds one of its parameters or locals."""
        return replace(variable, name=f"{self.name}.{variable.name}")


class Call(NamedTuple):
    procedure: Procedure
    scope: dict[str, Variable]  # what the procedure's own names stand for
    own: list[Variable]  # those of them that are no alias
    entry: Block  # passes the values and clears the locals


def check_heading(source: Source, word: int, node: Syntax) -> Procedure:
    _, name, parameters, declarations, body = node.children
    for declaration in declarations.children:
        if role := declaration.children[0]:
            hint = "declare it with the program's variables, before the procedures"
            raise source.error(f"a procedure cannot declare an {role}", role, hint)
    return Procedure(
        str(name),
        source.place(name),
        tuple(_parameter(source, word, each) for each in parameters.children),
        tuple(check_declaration(source, word, each) for each in declarations.children),
        body,
    )


def _parameter(source: Source, word: int, node: Syntax) -> Parameter:
    var, kind, name, dimensions = node.children
    if dimensions.children:
        hint = f"write just '{kind} {name}': an array or a matrix has the shape of its argument"
        raise source.error("a procedure's parameter has no dimensions", node, hint)
    by_reference = bool(var) or kind in ("array", "matrix")
    shape = {"bool": (), "int": (word,), "array": (1,), "matrix": (1, word)}[kind]
    variable = Variable(
        str(name), "output" if by_reference else "local", kind.value, shape, source.place(name)
    )
    return Parameter(variable, by_reference)


def unknown_procedure(
    source: Source, name: Token, caller: Procedure | None, procedures: Mapping[str, Procedure]
) -> InputError:
    """Explain why `caller` cannot call `name`. `procedures` holds all of the program's procedures."""
    if caller and name == caller.name:
        return source.error(f"'{name}' calls itself, but there is no recursion", name, "write it as a loop")
    if caller and name in procedures:
        message = f"'{name}' is called before its definition on line {procedures[name].place.line}"
        hint = f"move it above '{caller.name}': a procedure may call only those before it"
        return source.error(message, name, hint)
    if name in FUNCTIONS:
        hint = f"{name} gives a value, as in 'i <- {name}(j, k)'"
    elif not (hint := nearest(name, (*procedures, *BUILT_INS))).startswith("did you mean"):
        hint = f"define it after the declarations: 'procedure {name}(...) do ... done'"
    return mistaken_keyword(source, name) or source.error(f"there is no procedure '{name}'", name, hint)


def check_call(expressions: ExpressionChecker, procedure: Procedure, node: Syntax) -> Call:
    source, arguments = expressions.source, node.children[1:]
    if len(arguments) != (count := len(procedure.parameters)):
        message = f"'{procedure.name}' takes {count} argument{'s' * (count != 1)}, but has {len(arguments)}"
        raise source.error(message, node, f"line {procedure.place.line} defines {procedure}")
    scope: dict[str, Variable] = {}
    own: list[Variable] = []
    entry: list[Assign | Fill] = []
    for parameter, argument in zip(procedure.parameters, arguments, strict=True):
        name, kind = parameter.variable.name, parameter.variable.kind
        user = f"'{parameter}' of '{procedure.name}'"
        if parameter.by_reference:
            scope[name] = _alias(expressions, parameter, argument, user)
            continue
        value = expressions.typed(argument, "bool" if kind == "bool" else "int", user)
        scope[name] = procedure.stored(parameter.variable)
        own.append(scope[name])
        entry.append(Assign(Scalar(scope[name], value.type, value.place), value, source.place(node)))
    for local in procedure.locals:
        scope[local.name] = procedure.stored(local)
        own.append(scope[local.name])
        entry.append(_cleared(scope[local.name]))
    return Call(procedure, scope, own, tuple(entry))


def _alias(expressions: ExpressionChecker, parameter: Parameter, argument: Syntax, user: str) -> Variable:
    source, kind = expressions.source, parameter.variable.kind
    if argument.data != "scalar":
        hint = "assign this to a variable, and pass that" if kind in ("bool", "int") else "pass just its name"
        raise source.error(f"{user} is a reference, so it needs a plain variable", argument, hint)
    variable = expressions.variable(name := argument.children[0])
    if variable.kind != kind:
        message = f"{user} needs {ARTICLES[kind]}, but '{name}' is {ARTICLES[variable.kind]}"
        raise source.error(message, argument, f"pass {ARTICLES[kind]}, or check the order of the arguments")
    return variable


def _cleared(local: Variable) -> Assign | Fill:
    assert local.place
    if local.kind == "bool" or local.kind == "int":
        zero = Constant(0, local.kind, local.place)
        return Assign(Scalar(local, local.kind, local.place), zero, local.place)
    return Fill(local, 0, local.place)
