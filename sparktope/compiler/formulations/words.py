"""This module builds Sparks's operations from gates, for both `stepwise` and `circuit`."""

from sparktope.compiler.formulations.gates import FALSE, TRUE, Literal
from sparktope.compiler.formulations.netlist import Netlist

Word = tuple[Literal, ...]  # least significant bit first; a bool is a word of one bit


def constant(value: int, width: int) -> Word:
    return tuple(value >> bit & 1 for bit in range(width))


def limits(word: Word) -> tuple[int, int]:
    """Return the least and the greatest value that the word's constant bits allow."""
    least = sum((literal == TRUE) << bit for bit, literal in enumerate(word))
    return least, sum((literal != FALSE) << bit for bit, literal in enumerate(word))


def operate(net: Netlist, operation: str, left: Word, right: Word = ()) -> Word:
    """Return the result of an operation, given its name in Asm."""
    match operation:
        case "copy" | "copyw":
            return left
        case "not" | "notw":
            return inverted(left)
        case "and" | "andw":
            return tuple(map(net.both, left, right))
        case "or" | "orw":
            return tuple(map(net.either, left, right))
        case "xor" | "xorw":
            return tuple(map(net.xor, left, right))
        case "eq" | "eqw":
            return (equal(net, left, right),)
        case "ltw":
            return (less(net, left, right),)
        case "lew":
            return (less(net, right, left) ^ 1,)
        case "addw":
            return add(net, left, right, FALSE)
        case "subw":
            return add(net, left, inverted(right), TRUE)
        case "incw":
            return add(net, left, constant(0, len(left)), TRUE)
        case "decw":
            return inverted(add(net, inverted(left), constant(0, len(left)), TRUE))
        case "shlw":
            return shifted_left(net, left, right)
        case "shrw":
            return shifted_left(net, left[::-1], right)[::-1]
        case "mulw":
            return multiply(net, left, right)
        case "divw":
            return divide(net, left, right)[0]
        case "modw":
            return divide(net, left, right)[1]
        case "minw":
            return _picked(net, less(net, left, right), left, right)
        case "maxw":
            return _picked(net, less(net, left, right), right, left)
    raise ValueError(f"unknown operation {operation!r}")


def inverted(word: Word) -> Word:
    return tuple(literal ^ 1 for literal in word)


def equal(net: Netlist, left: Word, right: Word) -> Literal:
    return net.all_of(net.xor(a, b) ^ 1 for a, b in zip(left, right, strict=True))


def less(net: Netlist, left: Word, right: Word) -> Literal:
    """The highest bit at which the words differ decides."""
    result = FALSE
    for a, b in zip(left, right, strict=True):
        result = _majority(net, a ^ 1, b, result)
    return result


def add(net: Netlist, left: Word, right: Word, carry: Literal) -> Word:
    return _sum_and_carry(net, left, right, carry)[0]


def shifted_left(net: Netlist, word: Word, amount: Word) -> Word:
    """Build a barrel shifter, in which bit k of the amount moves the word by 2^k places."""
    stages = (len(word) - 1).bit_length()
    for stage, moves in enumerate(amount[:stages]):
        word = _picked(net, moves, constant(0, 2**stage) + word[: -(2**stage)], word)
    stays = net.all_of(inverted(amount[stages:]))
    return tuple(net.both(stays, literal) for literal in word)


def multiply(net: Netlist, left: Word, right: Word) -> Word:
    """Do long multiplication, with an adder for each bit that can be 1 in the sparser operand."""
    if left.count(FALSE) > right.count(FALSE):
        left, right = right, left
    product = constant(0, len(left))
    for place, digit in enumerate(right):
        if digit != FALSE:
            row = tuple(net.both(digit, literal) for literal in left[: len(left) - place])
            product = product[:place] + add(net, product[place:], row, FALSE)
    return product


def divide(net: Netlist, dividend: Word, divisor: Word) -> tuple[Word, Word]:
    """Return the quotient and remainder of long division. A divisor of 0 always fits, and takes nothing."""
    least, greatest = limits(divisor)
    kept = (greatest - 1).bit_length() if least else len(divisor)  # the bits that a remainder can have
    quotient: Word = ()
    remainder: Word = ()
    for digit in reversed(dividend):
        remainder = (digit, *remainder)
        fits = net.all_of(inverted(divisor[len(remainder) :]))
        if fits != FALSE:
            subtrahend = inverted(divisor[: len(remainder)])
            difference, no_borrow = _sum_and_carry(net, remainder, subtrahend, TRUE)
            fits = net.both(fits, no_borrow)
            remainder = _picked(net, fits, difference[:kept], remainder[:kept])
        quotient = (fits, *quotient)
    return quotient, remainder + constant(0, len(dividend) - len(remainder))


def _picked(net: Netlist, test: Literal, then: Word, otherwise: Word) -> Word:
    return tuple(net.pick(test, a, b) for a, b in zip(then, otherwise, strict=True))


def _sum_and_carry(net: Netlist, left: Word, right: Word, carry: Literal) -> tuple[Word, Literal]:
    total = []
    for a, b in zip(left, right, strict=True):
        total.append(net.xor(net.xor(a, b), carry))
        carry = _majority(net, a, b, carry)
    return tuple(total), carry


def _majority(net: Netlist, a: Literal, b: Literal, c: Literal) -> Literal:
    lowest, middle, highest = sorted((a, b, c))
    if lowest <= TRUE:
        return net.either(middle, highest) if lowest else net.both(middle, highest)
    return net.pick(net.xor(a, b), c, a)
