"""A second meaning for Sparks, straight from the text. It shares no code with Sparktope, not even a parser.

A procedure is really called, with a frame of its own, where the compiler copies its body. A variable
is a list that holds its value, so that two names can share one. Programs are taken to be valid.
"""

import re

_TOKEN = re.compile(r"\$[^$]*\$|\w+|<<|>>|<-|\+\+|[!<>]=|\S")
_LEVELS = ("or", "xor", "and", "= != eq < <= > >=", "|", "^", "&", "<< >>", "+ -", "* / %")
_TIGHTNESS = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_PYTHON = {"or": "|", "xor": "^", "and": "&", "=": "==", "eq": "==", "/": "//"}
_BINARY = {sign: eval(f"lambda a, b: a {_PYTHON.get(sign, sign)} b") for sign in _TIGHTNESS}
_UNARY = {"!": lambda a: 1 - a, "~": lambda a: -1 - a, "inc": lambda a: a + 1, "dec": lambda a: a - 1}
_KINDS = ("bool", "int", "array", "matrix")


def operate(sign, a, b, word):
    size = 2**word
    if sign in ("/", "%") and b == 0:
        return size - 1 if sign == "/" else a
    if sign in ("<<", ">>") and b >= word:
        return 0
    return (_BINARY.get(sign) or {"min": min, "max": max}[sign])(a, b) % size


class _Returned(Exception):
    pass


class _Discarded(Exception):
    pass


class Evaluator:
    def __init__(self, text, params):
        self.tokens = ["", "", *reversed(_TOKEN.findall(re.sub("#.*", "", text)))]
        self.params, self.defaults = dict(params), {}
        self.aliased = False  # whether a body has run in which two of the names stood for one variable
        while self.starts("param"):
            name, _, value = self.take(), self.take(), self.take()
            self.defaults[name] = value
        self.word = self["word"]
        self.declared = self.declarations()
        self.procedures = {}
        while self.starts("procedure"):
            self.procedure()
        self.body = self.block()

    def run(self, inputs):
        """The last value of every variable."""
        self.globals = {
            name: [_copy(inputs.get(name, _filled(shape, 0)))] for name, shape in self.declared.items()
        }
        try:
            self.perform(self.body, self.globals)
        except _Returned:
            return {name: cell[0] for name, cell in self.globals.items()}
        raise AssertionError("the program ran off its end")

    def all_runs(self, inputs):
        """Yield the choices and the cost of every run, with None for the cost of one that is discarded."""
        pending = [[]]
        while pending:
            self.choices, self.made, self.others, self.cost = pending.pop(), 0, pending, 0
            try:
                self.run(inputs)
            except _Discarded:
                self.cost = None
            yield self.choices, self.cost

    def choose(self, low, high):
        """Follow the choices given. After those, take the lowest value and leave the others to later runs."""
        if low > high:
            raise _Discarded
        if self.made == len(self.choices):
            self.others += [[*self.choices, value] for value in range(high, low, -1)]
            self.choices.append(low)
        self.made += 1
        return self.choices[self.made - 1]

    def __getitem__(self, name):
        """What a name means between dollar signs."""
        known = {"min": min, "max": max, "bits": lambda number: len(f"{number:b}"), **self.params}
        return known[name] if name in known else self.number(self.defaults[name])

    def number(self, token):
        return int(token) if token.isdigit() else eval(token.strip("$").replace("/", "//"), {}, self)

    def take(self):
        return self.tokens.pop()

    def skip(self, *words):
        return self.take() if self.tokens[-1] in words else None

    def starts(self, word):
        return self.tokens[-2].isidentifier() and self.skip(word)

    def listed(self, item, closer):
        items = []
        while not self.skip(closer):
            items.append(item())
            self.skip(",")
        return items

    def declarations(self):
        shapes = {}
        while self.skip("input", "output") or self.tokens[-1] in _KINDS:
            _, name = self.take(), self.take()
            shapes[name] = self.listed(lambda: self.number(self.take()), "]") if self.skip("[") else []
        return shapes

    def procedure(self):
        name, _ = self.take(), self.take()
        parameters = self.listed(lambda: (self.skip("var"), self.take(), self.take()), ")")
        self.skip("do")
        shapes, before = self.declarations(), list(self.tokens)
        body = self.block()
        self.procedures[name] = parameters, shapes, body, set(before[len(self.tokens) :])

    def block(self):
        statements = []
        while self.tokens[-1] and not self.skip("done", "endif"):
            statements.append(self.statement())
        return statements

    def statement(self):
        match word := self.take():
            case "if":
                test, _, then = self.expression(), self.take(), []
                while not (closer := self.skip("else", "endif")):
                    then.append(self.statement())
                return "if", test, then, self.block() if closer == "else" else []
            case "while":
                test = self.expression()
                if self.skip("atmost"):
                    self.take()
                self.skip("do")
                return "while", test, self.block()
            case "for":
                name, _, first, _ = self.take(), self.take(), self.expression(), self.take()
                last, _ = self.expression(), self.skip("do")
                return "for", name, first, last, self.block()
            case "phase":
                del self.tokens[-2:]
                return "if", 1, self.block(), []
            case "return":
                name, _ = self.take(), self.take()
                return "return", name, self.expression()
        if self.skip("("):
            return "call", word, self.listed(self.expression, ")")
        if self.tokens[-2:] == ["*", "["]:
            while self.take() != "<-":
                pass
            return "fill", word, self.expression()
        target = self.reference(word)
        return "set", target, ("inc", target) if self.take() == "++" else self.expression()

    def expression(self, loosest=0):
        left = self.factor()
        while _TIGHTNESS.get(self.tokens[-1], -1) >= loosest:
            sign = self.take()
            left = sign, left, self.expression(_TIGHTNESS[sign] + 1)
        return left

    def factor(self):
        word = self.take()
        if word in _UNARY:
            return word, self.factor()
        if word == "(":
            return self.listed(self.expression, ")")[0]
        if word[0] in "$0123456789":
            return self.number(word)
        return (word, *self.listed(self.expression, ")")) if self.skip("(") else self.reference(word)

    def reference(self, name):
        if not self.skip("["):
            return "at", name, []
        is_row, indices = self.skip("["), self.listed(self.expression, "]")
        if is_row:
            self.take()
        return "at", name, indices

    def slot(self, name, indices, frame):
        """A container and a key. Out of range, they lead to a 0 that is thrown away."""
        container, key = frame[name], 0
        for index in indices:
            container, key = container[key], self.value(index, frame)
            if key >= len(container):
                return [0], 0
        return container, key

    def value(self, expression, frame):
        match expression:
            case "at", name, indices:
                container, key = self.slot(name, indices, frame)
                held = container[key]
                return sum(bit * 2**at for at, bit in enumerate(held)) if isinstance(held, list) else held
            case sign, operand:
                return _UNARY[sign](self.value(operand, frame)) % 2**self.word
            case sign, left, right:
                return operate(sign, self.value(left, frame), self.value(right, frame), self.word)
        return expression

    def perform(self, block, frame):
        for statement in block:
            match statement:
                case "set", (_, name, indices), expression:
                    number, (container, key) = self.value(expression, frame), self.slot(name, indices, frame)
                    is_row = isinstance(container[key], list)
                    container[key] = [number // 2**at % 2 for at in range(self.word)] if is_row else number
                case "fill", name, bit:
                    frame[name][0] = _copy(frame[name][0], bit)
                case "if", test, then, otherwise:
                    self.perform(then if self.value(test, frame) else otherwise, frame)
                case "while", test, body:
                    while self.value(test, frame):
                        self.perform(body, frame)
                case "for", name, first, last, body:
                    counter = frame[name]
                    counter[0] = self.value(first, frame)
                    stop = self.value(last, frame)
                    self.perform(body, frame)
                    while counter[0] != stop:
                        counter[0] = (counter[0] + 1) % 2**self.word
                        self.perform(body, frame)
                case "call", name, arguments if name in self.procedures:
                    self.call(*self.procedures[name], arguments, frame)
                case "call", "choose", [target, *ends]:
                    chosen = self.choose(*(self.value(end, frame) for end in ends or (0, 1)))
                    self.perform([("set", target, chosen)], frame)
                case "call", "require", [condition] if not self.value(condition, frame):
                    raise _Discarded
                case "call", "pay" | "earn" as name, [amount]:
                    self.cost += self.value(amount, frame) * (1 if name == "pay" else -1)
                case "return", name, expression:
                    frame[name][0] = self.value(expression, frame)
                    raise _Returned

    def call(self, parameters, shapes, body, words, arguments, caller):
        frame = self.globals | {name: [_filled(shape, 0)] for name, shape in shapes.items()}
        for (var, kind, name), argument in zip(parameters, arguments, strict=True):
            by_reference = var or kind in ("array", "matrix")
            frame[name] = caller[argument[1]] if by_reference else [self.value(argument, caller)]
        cells = [id(cell) for name, cell in frame.items() if name in words]
        self.aliased |= len(set(cells)) < len(cells)
        self.perform(body, frame)


def _filled(shape, bit):
    return [_filled(shape[1:], bit) for _ in range(shape[0])] if shape else bit


def _copy(value, bit=None):
    if isinstance(value, list):
        return [_copy(part, bit) for part in value]
    return value if bit is None else bit
