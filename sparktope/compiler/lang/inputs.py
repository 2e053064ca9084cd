"""Input files are read here against a program's declarations, and are also written here."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeGuard

from lark import Token

from sparktope.compiler.lang.source import Node, Source
from sparktope.compiler.lang.syntax import parse
from sparktope.compiler.lang.tree import Program, Variable
from sparktope.compiler.lang.values import Value, Values, bits_of
from sparktope.errors import InputError, Place, nearest
from sparktope.files import read_text


def parse_inputs(text: str, name: str, program: Program) -> Values:
    """Read the value of each of a program's inputs, in declaration order. Errors call the file `name`."""
    source = Source(text, name, program.params)
    variables = {variable.name: variable for variable in program.inputs}
    values: Values = {}
    for entry in parse(source, "inputs").children:
        kind, key, dimensions, value = entry.children
        if key not in variables:
            hint = nearest(key, tuple(variables)) or "it has none, so its input file is empty"
            raise source.error(f"'{key}' is not an input of {program.name}", key, hint)
        if key in values:
            raise source.error(f"'{key}' is given twice", key, "remove one of them")
        variable = variables[key]
        given = _heading(kind, key, [source.number(size) for size in dimensions.children])
        if given != _declaration(variable):
            message = f"this is '{given}', but {program.name} declares '{_declaration(variable)}'"
            raise source.error(message, key, "change this file, or the parameters that set the size")
        values[variable.name] = _value(source, variable, value)
    for variable in variables.values():
        if variable.name not in values:
            hint = f"add '{_declaration(variable)} <- ...'"
            raise InputError(f"the input '{variable.name}' is missing", Place(name), hint)
    return {key: values[key] for key in variables}


def load_inputs(path: Path, program: Program) -> Values:
    return parse_inputs(read_text(path), str(path), program)


def format_inputs(values: Mapping[str, Any], program: Program | None = None) -> str:
    """Write the text of an input file. Whether the values fit is left for `parse_inputs` to check.

    A program tells a bool from an int, and a matrix with one integer for each row from an array.
    Without one, each value's Python type decides.
    """
    declared = {variable.name: variable for variable in program.variables} if program else {}
    return "".join(_entry(name, value, declared.get(name)) for name, value in values.items())


def _entry(name: str, value: Any, variable: Variable | None) -> str:
    if not isinstance(value, Collection):  # numpy's arrays are no Sequence
        is_bool = variable.kind == "bool" if variable else isinstance(value, bool)
        return f"{'bool' if is_bool else 'int'} {name} <- {int(value)}\n"
    if isinstance(first := next(iter(value), 0), Collection):
        start = _heading("matrix", name, (len(value), len(first))) + " <- {"
        return start + (",\n" + " " * len(start)).join(map(_braces, value)) + "}\n"
    if variable and variable.kind == "matrix":
        return f"{_heading('matrix', name, (len(value), variable.shape[1]))} <- {_braces(value)}\n"
    return f"{_heading('array', name, (len(value),))} <- {_braces(value)}\n"


def _braces(numbers: Collection[int]) -> str:
    return "{" + ",".join(str(int(number)) for number in numbers) + "}"


def _heading(kind: str, name: str, dimensions: Sequence[int]) -> str:
    return f"{kind} {name}[{','.join(map(str, dimensions))}]" if dimensions else f"{kind} {name}"


def _declaration(variable: Variable) -> str:
    return _heading(variable.kind, variable.name, () if variable.kind == "int" else variable.shape)


def _value(source: Source, variable: Variable, node: Node) -> Value:
    name = f"'{variable.name}'"
    if variable.kind in ("bool", "int"):
        return _number(source, node, variable.bits)
    if variable.kind == "array":
        return _bits(source, node, variable.bits, name)
    rows, columns = variable.shape
    return [
        bits_of(_number(source, row, columns), columns)
        if isinstance(row, int) or _is_number(row)
        else _bits(source, row, columns, f"a row of {name}")
        for row in _items(source, node, rows, name, "row")
    ]


def _is_number(node: Node) -> TypeGuard[Token]:
    return isinstance(node, Token) and node.type != "BITS"


def _items(source: Source, node: Node, count: int, owner: str, noun: str) -> Sequence[Node | int]:
    """Give the items of a list. Plain bits come as numbers already, since they fit anywhere."""
    needs = f"{owner} has {count} {noun}{'s' * (count != 1)}"
    if _is_number(node):
        raise source.error(f"{needs}, but this is a plain number", node, "list them in braces, as in {0, 1}")
    items = [int(bit) for bit in node if bit in "01"] if isinstance(node, Token) else node.children
    if len(items) != count:
        hint = f"{'add' if len(items) < count else 'remove'} {abs(count - len(items))}"
        raise source.error(f"{needs}, but this list has {len(items)}", node, hint)
    return items


def _bits(source: Source, node: Node, count: int, owner: str) -> list[int]:
    return [_number(source, item, 1) for item in _items(source, node, count, owner, "bit")]


def _number(source: Source, node: Node | int, width: int) -> int:
    if isinstance(node, int):
        return node
    if not _is_number(node):
        raise source.error("expected a number, but found a list", node, "remove these braces")
    value = source.number(node)
    if value >= 0 and value.bit_length() <= width:
        return value
    if width == 1:
        raise source.error(f"{value} is not a bit", node, "write 0 or 1")
    hint = "integers are unsigned" if value < 0 else f"it needs {value.bit_length()} bits"
    raise source.error(f"{value} does not fit in {width} bits", node, hint)
