"""Paths in a suite are Jinja templates, sandboxed and restricted so that none can be slow or large."""

import re
from collections.abc import Mapping
from functools import lru_cache

from jinja2 import StrictUndefined, Template, TemplateError, nodes
from jinja2.runtime import Context
from jinja2.sandbox import SandboxedEnvironment

from sparktope.errors import InputError, nearest

MAX_TEMPLATE = 1000

# With no loop, assignment or call, each operator runs at most once.
_ALLOWED = (
    *(nodes.Output, nodes.TemplateData, nodes.Name, nodes.Const, nodes.Concat, nodes.Filter),
    *(nodes.BinExpr, nodes.UnaryExpr, nodes.Compare, nodes.Operand, nodes.CondExpr, nodes.If),
)
_HINT = "a template may use parameters, arithmetic, comparisons, 'if', and '%03d' % n"


def _padded(pattern: object, number: object) -> str:
    if not (isinstance(pattern, str) and re.fullmatch(r"[^%]*%0?\d?d[^%]*", pattern)):
        raise ValueError("a format needs one %d, at most 9 wide")
    return pattern % number


class _Bounded(SandboxedEnvironment):
    intercepted_binops = frozenset({"*", "**", "%"})

    def call_binop(self, context: Context, operator: str, left: object, right: object) -> object:
        if operator == "%" and isinstance(left, str):
            return _padded(left, right)
        if not (isinstance(left, int | float) and isinstance(right, int | float)):
            raise ValueError(f"'{operator}' needs two numbers")
        if max(abs(left), abs(right)) >= 2**64 or (operator == "**" and right > 64):
            raise ValueError("the number is too large")
        return super().call_binop(context, operator, left, right)


def render(template: str, params: Mapping[str, int]) -> str:
    if len(template) > MAX_TEMPLATE:
        raise InputError(f"this is longer than {MAX_TEMPLATE} characters", hint="shorten the path")
    try:
        compiled, names = _compile(template)
        for name in names:
            if name not in params:
                raise InputError(f"there is no parameter '{name}'", hint=nearest(name, list(params)))
        return compiled.render(params)
    except (RecursionError, SyntaxError, MemoryError) as error:
        raise InputError("this template is nested too deeply", hint=_HINT) from error
    except (TemplateError, ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"this template cannot be filled in: {error}", hint=_HINT) from error


@lru_cache(maxsize=256)
def _compile(template: str) -> tuple[Template, list[str]]:
    environment = _Bounded(undefined=StrictUndefined, optimized=False)
    environment.globals.clear()
    environment.filters = {"format": _padded}
    tree = environment.parse(template)
    for node in tree.find_all(nodes.Node):
        if not isinstance(node, _ALLOWED):
            raise ValueError(f"'{type(node).__name__.lower()}' is not allowed")
    return environment.from_string(tree), [node.name for node in tree.find_all(nodes.Name)]
