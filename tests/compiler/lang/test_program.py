import re

import pytest

from sparktope.compiler.lang.load import load_program, parse_program
from sparktope.compiler.lang.source import MAX_DEPTH
from sparktope.compiler.lang.syntax import KEYWORDS
from sparktope.compiler.lang.tree import Constant, Element, Scalar, walk
from tests.compiler.lang.samples import DECLARATIONS, program_of, refusal, underlined

EVERY_KEYWORD = """\
input array p[$m$]  # café
input int n
output bool w
output matrix q[2, $word$]
int i
phase scan do
  for i <- 0, $m-1$ do
    if p[i] and w or p[0] xor w eq w then q[[0]] <- inc(i) else n <- dec(n) endif
  done
  while n != 0 atmost 15 do n <- n - 1 done
done
return w @ 1
"""
PARAMS = {"m": 3, "word": 4}


def shown(expression):
    match expression:
        case Constant(value):
            return str(value)
        case Scalar(variable):
            return variable.name
        case Element(variable, indices):
            return f"{variable.name}[{' '.join(map(shown, indices))}]"
    return f"({expression.operator} {' '.join(map(shown, expression.operands))})"


@pytest.mark.parametrize(
    ("statement", "tree"),
    [
        ("z <- x or y xor z and x", "(or x (xor y (and z x)))"),
        ("z <- x and y xor z or x", "(or (xor (and x y) z) x)"),
        ("z <- x and i + 1 < j", "(and x (ltw (addw i 1) j))"),
        ("z <- !x = y", "(eq (not x) y)"),
        ("z <- i != j", "(not (eqw i j))"),
        ("z <- 1 != x", "(not (eq 1 x))"),
        ("z <- 0 = 1", "(eqw 0 1)"),
        ("z <- i > j", "(ltw j i)"),
        ("z <- i >= j", "(lew j i)"),
        ("i <- i - j - k", "(subw (subw i j) k)"),
        ("i <- i - j + k", "(addw (subw i j) k)"),
        ("i <- i - (j + k)", "(subw i (addw j k))"),
        ("i <- i + j + k + j", "(addw (addw i j) (addw k j))"),
        (
            "z <- i | j ^ k & i << j + k * ~i = j",
            "(eqw (orw i (xorw j (andw k (shlw i (addw j (mulw k (notw i))))))) j)",
        ),
        ("i <- ~i * j + k >> i & j ^ k | i", "(orw (xorw (andw (shrw (addw (mulw (notw i) j) k) i) j) k) i)"),
        ("i <- i * j / k * i % j", "(modw (mulw (divw (mulw i j) k) i) j)"),
        ("i<-i<<j>>k", "(shrw (shlw i j) k)"),
        ("i <- min(i + 1, max(j, k)) * 2", "(mulw (minw (addw i 1) (maxw j k)) 2)"),
        ("x ← A[B[[B[[i]]]]]", "A[B[B[i]]]"),
        ("x<-M[i,$word\n-2$]", "M[i 2]"),
        ("B[[i]]++", "(incw B[i])"),
    ],
)
def test_expression_tree(statement, tree):
    assert shown(program_of(statement).body[0].value) == tree


def test_declarations():
    program = parse_program(EVERY_KEYWORD, "p.spk", PARAMS)
    assert [(each.name, each.shape) for each in program.inputs] == [("p", (3,)), ("n", (4,))]
    assert [(each.name, each.bits) for each in program.outputs] == [("w", 1), ("q", 8)]
    assert program.phases == ("scan",)


def test_names_may_contain_keywords_or_differ_from_them_in_case():
    program = program_of("Done <- iffy and do_it", "output bool w bool Done bool iffy bool do_it")
    assert shown(program.body[0].value) == "(and iffy do_it)"


def test_an_error_shows_the_place_the_line_and_the_remedy():
    assert str(refusal(program_of, "  k <- B[j]")).splitlines() == [
        "p.spk:2:8: 'B' is a matrix, so it takes two indices",
        "    k <- B[j]",
        "         ^^^^",
        "hint: B[[j]] reads row j as an integer",
    ]


@pytest.mark.parametrize(
    ("body", "spot", "words"),
    [
        ("if x\n  y <- 1 endif", "x", "expected 'then'"),
        ("x <- (y\ni++", "y", "expected ')'"),
        ("i = 1", "=", "assignment is written '<-'"),
        ("if i == j then endif", "=", "equality is written '='"),
        ("x <- i < j < k", "<", "do not chain"),
        ("i <- i ** 2", "*", "only constants"),
        ("i <- 1 // one", "/", "a comment starts with '#'"),
        ("i <- 1 /* one */", "*", "a comment starts with '#'"),
        ("x <- x && y", "&", "write 'and'"),
        ("x <- x || y", "|", "write 'or'"),
        ("i <- i and j", "i", "'&' works on ints"),
        ("i <- i or j", "i", "'|' works on ints"),
        ("i <- i xor j", "i", "'^' works on ints"),
        ("i <- !j", "j", "'~' works on ints"),
        ("x <- x & y", "x", "write 'and'"),
        ("x <- ~y", "y", "write '!'"),
        ("i <- j << x", "x", "'<<' needs an int"),
        ("i <- j mod 2", "mod", "'%'"),
        ("i <- min(i, j, k)", "min(i, j, k)", "takes two ints, but has 3"),
        ("i <- max(i, x)", "x", "'max' needs an int"),
        ("i <- mni(i, j)", "mni", "did you mean 'min'"),
        ("i <- bits(j)", "bits", "$bits(n)$"),
        ("x <- A(i)", "A", "square brackets"),
        ("x <- not(y)", "not", "'!'"),
        ("If (x or (y)) then endif", "If", "lower case"),
        ("x <- y AND (z)", "AND", "lower case"),
        ("max(i, j)", "max", "gives a value"),
        ("i <- -1", "-", "unsigned"),
        ("x <- 1;", ";", "no separator"),
        ("x <- not y", "not", "'!'"),
        ("for i <- 0 to 3 do done", "to", "first, last"),
        ("x <- 1 int m", "int", "declarations come before"),
        ("while x do", "while", "never closed"),
        ("while x do endif", "endif", "the 'while' of line 2 is still open"),
        ("if x then for i <- 0, 1 done done", "done", "close it with 'endif'"),
        ("done", "done", "belongs to no block"),
        ("whlie x do done", "x", "misspelt keyword"),
        ("i <- $n\nj <- $n$", "$", "at both ends"),
        ("while x atmost n do done", "n", "$n$"),
        ("while x atmost $1-n$ do done", "$1-n$", "0 or more"),
        ("i <- n", "n", "$n$"),
        ("i <- $n + m$", "m", "-p m=VALUE"),
        ("i <- $9**9**9$", "**", "too large"),
        ("i <- J", "J", "did you mean 'j'"),
        ("x <- true", "true", "1 for true"),
        ("i <- 16", "16", "word=5 would do"),
        ("i <- $2-n$", "$2-n$", "unsigned"),
        ("i <- " + "9" * 5000, "9" * 5000, "digits"),
        ("x <- 2", "2", "0 or 1"),
        ("x <- y and i", "i", "'and' needs a bool"),
        ("i <- j + x", "x", "'+' needs an int"),
        ("x <- i eq j", "i", "needs a bool"),
        ("x <- i = y", "y", "needs an int"),
        ("x <- x < y", "x", "needs an int"),
        ("x <- A[y]", "y", "an index needs an int"),
        ("if i + 1 then endif", "i + 1", "'if' needs a bool"),
        ("x++", "x", "'++' needs an int"),
        ("x <- A", "A", "one index"),
        ("x <- y[0]", "y[0]", "no index"),
        ("i <- M[[0]]", "M[[0]]", "has 3 columns"),
        ("A[*,*] <- 0", "A[*,*] <- 0", "write 'A[*] <- 0'"),
        ("A[*] <- x", "x", "only 0 or 1"),
        ("for x <- 0, 1 do done", "x", "int variable"),
        ("return x @ 1", "x", "output bool"),
        ("if x then phase p do done endif", "phase p do done", "top level"),
        ("phase p do done phase p do done", "p", "already a phase"),
    ],
    ids=lambda value: value[:30],
)
def test_mistake_in_a_statement(body, spot, words):
    error = refusal(program_of, body, n=3)
    assert (error.place.line, underlined(error)) == (2, spot)
    assert words in str(error)


@pytest.mark.parametrize(
    ("declarations", "word", "words"),
    [
        ("int i bool i", 4, "already declared"),
        ("int if", 4, "is a keyword"),
        ("int i, j", 4, "one variable"),
        ("input i", 4, "bool, int, array or matrix"),
        ("int i[3]", 4, "matrix i[size, $word$]"),
        ("matrix a[3]", 4, "two dimensions"),
        ("array a[0]", 4, "at least 1"),
        ("array a[17]", 4, "word=5 would do"),
        ("matrix a[$2**32$, $2**32$]", 32, "the limit is 16,777,216"),
        (" ".join(f"bool b{n}" for n in range(2001)), 4, "at most 2,000 variables"),
        ("int i", 0, "from 1 to 32"),
        ("int i", 33, "from 1 to 32"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_mistake_in_the_declarations(declarations, word, words):
    assert words in str(refusal(program_of, "", declarations, word=word))


def test_word_is_required():
    assert "-p word=" in refusal(parse_program, EVERY_KEYWORD, "p.spk", {"m": 3}).hint


@pytest.mark.parametrize("change", [str.upper, str.title])
@pytest.mark.parametrize("keyword", sorted(KEYWORDS))
def test_keyword_in_the_wrong_case(keyword, change):
    pieces = re.split(rf"\b{keyword}\b", EVERY_KEYWORD)
    assert len(pieces) > 1
    for at in range(1, len(pieces)):
        text = keyword.join(pieces[:at]) + change(keyword) + keyword.join(pieces[at:])
        error = refusal(parse_program, text, "p.spk", PARAMS)
        assert (underlined(error), error.hint) == (change(keyword), f"keywords are lower case: '{keyword}'")


@pytest.mark.parametrize(
    ("body", "returns"),
    [
        ("", False),
        ("if x then return w @ 1 endif", False),
        ("while 1 do return w @ 1 done", False),
        ("if x then return w @ 1 else return w @ 0 endif", True),
        ("phase p do for i <- 0, 1 do return w @ 1 done done", True),
        ("return w @ 1 i++", True),
    ],
)
def test_every_path_must_return(body, returns):
    arguments = f"{DECLARATIONS} {body}", "p.spk", {"word": 4}
    if returns:
        assert parse_program(*arguments).body
    else:
        assert "without a 'return'" in refusal(parse_program, *arguments).message


@pytest.mark.parametrize(
    "nest",
    [
        lambda n: "x <- " + "(" * n + "y" + ")" * n,
        lambda n: "x <- " + "!" * n + "y",
        lambda n: "i <- " + "B[[" * n + "0" + "]]" * n,
        lambda n: "i <- i" + " - j" * (n - 6),
        lambda n: "if x then " * n + "endif " * n,
    ],
)
def test_nesting_limit(nest):
    assert program_of(nest(MAX_DEPTH - 2)).body
    assert f"limit of {MAX_DEPTH}" in refusal(program_of, nest(3000)).message
    assert f"limit of {MAX_DEPTH}" in refusal(program_of, nest(MAX_DEPTH + 10)).message


def test_the_nesting_limit_holds_in_a_procedure():
    text = "bool x procedure p() do x <- " + "!" * 3000 + "x done"
    assert f"limit of {MAX_DEPTH}" in refusal(parse_program, text, "p.spk", {"word": 4}).message


def test_a_long_sum_does_not_nest_deeply():
    assert shown(program_of("i <- i" + " + j" * 1000).body[0].value).count("addw") == 1000


def test_size_limit():
    assert "limit of 200,000" in refusal(program_of, "i++ " * 100_000).message


@pytest.mark.parametrize(
    "saved",
    [
        EVERY_KEYWORD.encode("utf-8-sig"),
        EVERY_KEYWORD.encode("utf-16"),
        EVERY_KEYWORD.encode("cp1252"),
        EVERY_KEYWORD.replace("\n", "\r\n").encode(),
        EVERY_KEYWORD.replace("\n", "\r").encode(),
        EVERY_KEYWORD.replace(" ", "\t").encode(),
        EVERY_KEYWORD.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        EVERY_KEYWORD.rstrip().encode() + b" # no last newline",
    ],
    ids=range(8),
)
def test_files_as_people_save_them(tmp_path, saved):
    def outline(program):
        return program.variables, [(type(each), each.place.line) for each in walk(program.body)]

    path = tmp_path / "mon modèle.spk"
    path.write_bytes(saved)
    assert outline(load_program(path, PARAMS)) == outline(parse_program(EVERY_KEYWORD, "p.spk", PARAMS))
