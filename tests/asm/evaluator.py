"""A second meaning for Sparks, straight from the tree, sharing no code with the Asm or its interpreter."""

from sparktope.lang import tree


class _Returned(Exception):
    pass


def evaluate(program, inputs):
    """The outputs of a run."""
    size = 2**program.word
    memory = {
        variable.name: _copy(inputs.get(variable.name, _filled(variable, 0)))
        for variable in program.variables
    }
    operations = {
        "not": lambda a: 1 - a,
        "and": min,
        "or": max,
        "xor": lambda a, b: (a + b) % 2,
        "eq": lambda a, b: int(a == b),
        "eqw": lambda a, b: int(a == b),
        "ltw": lambda a, b: int(a < b),
        "lew": lambda a, b: int(a <= b),
        "addw": lambda a, b: (a + b) % size,
        "subw": lambda a, b: (a - b) % size,
        "incw": lambda a: (a + 1) % size,
        "decw": lambda a: (a - 1) % size,
    }

    def slot(reference):
        """The container and the key of a variable or element, or None if it is out of range."""
        container, key = memory, reference.variable.name
        for index in getattr(reference, "indices", ()):
            container, key = container[key], value(index)
            if key >= len(container):
                return None
        return container, key

    def value(expression):
        if isinstance(expression, tree.Constant):
            return expression.value
        if isinstance(expression, tree.Operation):
            return operations[expression.operator](*map(value, expression.operands))
        found = slot(expression)
        held = found[0][found[1]] if found else 0
        return sum(bit * 2**at for at, bit in enumerate(held)) if isinstance(held, list) else held

    def run(block):
        for statement in block:
            match statement:
                case tree.Assign(target, expression):
                    number = value(expression)
                    if found := slot(target):
                        container, key = found
                        is_row = isinstance(container[key], list)
                        container[key] = (
                            [number // 2**at % 2 for at in range(program.word)] if is_row else number
                        )
                case tree.Fill(variable, bit):
                    memory[variable.name] = _filled(variable, bit)
                case tree.If(condition, then, otherwise):
                    run(then if value(condition) else otherwise or ())
                case tree.While(condition, _, body):
                    while value(condition):
                        run(body)
                case tree.For(counter, first, last, body):
                    memory[counter.name] = value(first)
                    stop = value(last)
                    run(body)
                    while memory[counter.name] != stop:
                        memory[counter.name] = (memory[counter.name] + 1) % size
                        run(body)
                case tree.Phase(_, body):
                    run(body)
                case tree.Return(variable, expression):
                    memory[variable.name] = value(expression)
                    raise _Returned

    try:
        run(program.body)
    except _Returned:
        return {variable.name: memory[variable.name] for variable in program.outputs}
    raise AssertionError("the program ran off its end")


def _filled(variable, bit):
    if variable.kind == "matrix":
        return [[bit] * variable.shape[1] for _ in range(variable.shape[0])]
    return [bit] * variable.bits if variable.kind == "array" else bit


def _copy(value):
    return [_copy(part) for part in value] if isinstance(value, list) else value
