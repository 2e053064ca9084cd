"""Small programs over one set of declarations."""

import pytest

from sparktope.compiler.lang.load import parse_program
from sparktope.errors import InputError

DECLARATIONS = (
    "output bool w bool x bool y bool z int i int j int k array A[4] matrix B[4,$word$] matrix M[2,3]"
)


def program_of(body, declarations=DECLARATIONS, **params):
    """The declarations are line 1 and the body starts on line 2. A `return` is added after it."""
    return parse_program(f"{declarations}\n{body}\nreturn w @ 0", "p.spk", {"word": 4, **params})


def refusal(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    assert caught.value.hint
    return caught.value


def underlined(error):
    place = error.place
    return place.text[place.column - 1 :][: place.width]
