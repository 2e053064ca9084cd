"""Plain Python twins of the kernels, and small staircase LPs to try them on."""

import random
import re

import numpy as np

from sparktope.staircase.matrix import Matrix, Stage
from sparktope.staircase.rows import Row, pack_rows


def plain_rows(matrix):
    """Every row, with global column numbers."""
    rows, shift = [], 0
    for stage in matrix.stages:
        for _ in range(stage.repeats):
            rows += [Row([(c + shift, a) for c, a in row.terms], *row[1:]) for row in unpack(stage.rows)]
            shift += stage.carried
    return rows


def unpack(rows):
    terms = list(zip(rows.indices.tolist(), rows.values.tolist(), strict=True))
    bounds = zip(rows.starts[:-1], rows.starts[1:], rows.rhs.tolist(), rows.equal.tolist(), strict=True)
    return [Row(terms[start:stop], rhs, equal) for start, stop, rhs, equal in bounds]


def flat_matrix(rows, inputs, columns):
    return Matrix((Stage(pack_rows(rows), inputs, columns - inputs),))


def xor_staircase(seed, inputs=5, shape=((7, 1), (7, 4), (12, 1), (3, 1), (3, 2))):
    """Layers in which each column is the XOR of two before it, or a copy; and the one feasible point."""
    rng = random.Random(seed)
    layer = [rng.randrange(2) for _ in range(inputs)]
    point, stages = list(layer), []
    for width, repeats in shape:
        carried, rows = len(layer), []
        pairs = [sorted(rng.sample(range(carried), rng.choice([1, 2, 2]))) for _ in range(width)]
        for y, pair in enumerate(pairs, carried):
            if len(pair) == 1:
                rows.append(Row([(pair[0], -2), (y, 2)], 0, True))
                continue
            for signs, rhs in (((1, -1, -1), 0), ((-1, -1, 1), 0), ((-1, 1, -1), 0), ((1, 1, 1), 2)):
                rows.append(Row(list(zip((*pair, y), signs, strict=True)), rhs))
        rows.append(Row([(column, 1) for column in range(carried + width)], carried + width + 1))
        stages.append(Stage(pack_rows(rows), carried, width, repeats))
        for _ in range(repeats):
            layer = [sum(layer[column] for column in pair) % 2 for pair in pairs]
            point += layer
    return Matrix(tuple(stages)), np.array(point, np.uint8)


def propagate(rows, columns, given):
    """Textbook bound propagation in any order, without rounding. None if it proves infeasibility."""
    low, high = [0] * columns, [1] * columns
    low[: len(given)] = high[: len(given)] = [int(bit) for bit in given]
    sides = [(row.terms, row.rhs) for row in rows]
    sides += [([(c, -a) for c, a in row.terms], -row.rhs) for row in rows if row.equal]
    sides.sort(key=lambda side: side[0][-1][0])
    changed = True
    while changed:
        changed = False
        for terms, rhs in sides:
            slack = rhs - sum(a * (low[c] if a > 0 else high[c]) for c, a in terms)
            if slack < 0:
                return None
            for c, a in terms:
                if slack == 0 and low[c] < high[c]:
                    low[c] = high[c] = low[c] if a > 0 else high[c]
                    changed = True
    return [lo if lo == hi else None for lo, hi in zip(low, high, strict=True)]


def pinning_rows(rows, point):
    """For each column, the first tight row that ends in it and holds it against its bound."""
    pins = {}
    for number, (terms, rhs, equal) in enumerate(rows):
        column, coefficient = terms[-1]
        if sum(a * int(point[c]) for c, a in terms) == rhs and (equal or (coefficient < 0) == point[column]):
            pins.setdefault(column, number)
    return pins


def scramble(number):
    spread = (number + 1) * 0x2545F4914F6CDD1D % 2**64
    return spread ^ spread >> 29 | 1


def fingerprint(rows):
    total = 0
    for number, (terms, rhs, equal) in enumerate(rows):
        side = (4 * rhs + 2 * equal + 1) * 0x3C79AC492BA7B653
        total += (side + sum(a * scramble(c) for c, a in terms)) * scramble(number + 2**40)
    return f"{total % 2**64:016x}"


def seeded_weights(seed, count):
    factor = scramble(seed + 2**41) * 0x3C79AC492BA7B653
    return [1 + (scramble(position) * factor % 2**64 >> 61) for position in range(count)]


def match_shapes(text, shapes):
    number = r"(?:0|[1-9]\d*)(?!\d)"
    patterns = [
        re.escape(shape).replace(r"\#", f"({number})").replace("%", f"(-?{number})") for shape in shapes
    ]
    at, found = 0, []
    while True:
        for index, pattern in enumerate(patterns):
            match = re.compile(pattern).match(text, at)
            if match and all(abs(int(group)) < 2**31 - 1 for group in match.groups()):
                found.append([index, *map(int, match.groups())])
                at = match.end()
                break
        else:
            return at, found


def costs(objective):
    return [-objective.weight if c == objective.weighted else int(a) for c, a in enumerate(objective.cost)]


def wrapped(terms):
    return "\n".join("".join(terms[first : first + 8]) for first in range(0, len(terms), 8))


def lp_text(name, rows, objective):
    def term(column, a):
        return f" {'+' if a > 0 else '-'}x{column}" if abs(a) == 1 else f" {a:+} x{column}"

    fixed = objective.fixed
    lines = [f"\\ {name}", "Minimize"]
    lines += [" obj:" + wrapped([f" {a:+} x{c}" for c, a in enumerate(costs(objective))]), "Subject To"]
    lines += [wrapped([term(*t) for t in r.terms]) + f" {'=' if r.equal else '<='} {r.rhs}" for r in rows]
    lines += ["Bounds"]
    lines += [
        f" x{c} = {fixed[c]}" if c < len(fixed) else f" 0 <= x{c} <= 1" for c in range(len(objective.cost))
    ]
    return "\n".join([*lines, "End\n"])


def mps_words(name, rows, objective):
    """An MPS file with one entry on a line; the kernel may pair them."""
    fixed = objective.fixed
    lines = [f"NAME {name} FREE", "ROWS", " N          obj"]
    lines += [f" {'E' if row.equal else 'L'} r{number}" for number, row in enumerate(rows)]
    lines += ["COLUMNS"]
    for column, cost in enumerate(costs(objective)):
        entries = [f" x{column} r{n} {a}" for n, row in enumerate(rows) for c, a in row.terms if c == column]
        lines += [f" x{column} obj {cost}"] * bool(cost or not entries) + entries
    lines += ["RHS", *(f" RHS r{number} {row.rhs}" for number, row in enumerate(rows) if row.rhs), "BOUNDS"]
    lines += [
        f" FX B x{c} {fixed[c]}" if c < len(fixed) else f" UP B x{c} 1" for c in range(len(objective.cost))
    ]
    return "\n".join([*lines, "ENDATA\n"])


def unpaired(text):
    return re.sub(r"(?m)^( \w+)( r\d+ \S+)( r\d+ \S+)$", r"\1\2\n\1\3", text)


def sweep(rows, point, inputs, grade=None, terms=slice(None)):
    """Each column's bound, exactly, and the anchors. `terms` can drop slackening columns, as a bug might."""
    signs = [1 - 2 * int(bit) for bit in point]
    sides = [(row.terms, row.rhs) for row in rows]
    sides += [([(c, -a) for c, a in row.terms], -row.rhs) for row in rows if row.equal]
    pinning = [[] for _ in point]
    for (*earlier, (column, coefficient)), rhs in sides:
        activity = sum(a * int(point[c]) for c, a in (*earlier, (column, coefficient)))
        if activity == rhs and coefficient * signs[column] > 0:
            pinning[column].append([(c, abs(a)) for c, a in earlier if a * signs[c] < 0][terms])
    bounds = [1] * inputs
    for candidates in pinning[inputs:]:
        bound = min(1 + sum(a * bounds[c] for c, a in slackening) for slackening in candidates)
        bounds.append(1 if grade and bound > 2**grade else bound)
    return bounds, [c < inputs or (bounds[c] == 1 and all(pinning[c])) for c in range(len(point))]


def reads_as_free_format(text):
    """Whether MIPLIB's checker knows that an MPS file is free format before fixed format can mislead it."""
    section = ""
    for line in text.splitlines(keepends=True):
        if not line.startswith(" "):
            section = line.split()[0]
            continue
        padded = line.rstrip().ljust(80)
        if any(padded[gap] != " " for gap in (12, 13, 22, 23, 36, 37, 38, 47, 48, 61, 62, 63)):
            return True
        if len(line) < 13 or any(map(str.isdigit, padded[24:36])):
            if any(" " in field.strip() for field in (padded[4:13], padded[14:23], padded[39:48])):
                return False  # it joins the words within a field
        elif section != "ROWS":
            return True
    return True
