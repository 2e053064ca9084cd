"""What a solver's words say about how it ended, and the notes in which a plain file states that."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from sparktope.models.solutions.layout import MAX_LINE, NUMBER, StatedStatus
from sparktope.models.status import Status

NO_POINT = StatedStatus("stopped", "the solution file says that the solver has no solution")

_NO_SETTING = r"(?! *[:=]? *\d)"  # "time limit 60" is a setting, not an ending
_THE_DUAL_IS = "dual ?(?:(?:problem|lp|model) )?(?:is )?"

# The first that fits counts, so a claim is found only in words that have no doubt in them.
_SIGNS: tuple[tuple[str, Status, str], ...] = (
    (r"^\W*(?:unsupported|not supported)\b", "unavailable", "the solver does not take this model"),
    (r"^\W*(?:internal |solver )?error\W*$", "error", ""),
    (r"iterations or time", "stopped", "it cannot tell an iteration limit from the time limit"),
    (rf"(?:time ?limit|timed? ?out|stopped on time|max\w* ?time)\b{_NO_SETTING}", "timeout", ""),
    # A limit on memory counts as any other, since a `memout` would have no point or bound to check.
    (rf"(?:limit|max\w* ?iter\w*)\b{_NO_SETTING}|on iter", "stopped", "the solver stopped at a limit"),
    (
        r"unscaled|inaccura|accuracy error|imprecis|almost|\bnear|(?:non|sub) ?optimal|difficult|unknown"
        r"|numeric\w*(?:$| (?:err|issue|trouble|prob|fail|instab))"
        r"|abnormal|solve error|due to errors|insufficient|\bstall|\bgave up",
        "gave-up",
        "the solver could not get an accurate answer",
    ),
    (
        r"not (?:\w+ )?(?:optimal|solved|converge|success|infeasible)|no (?:optimal|solution)|interrupt|abort"
        r"|stopped|fail|intermediate|memory",
        "stopped",
        "the solver did not finish",
    ),
    (
        r"relax|local\w* infeas|(?=.*\boptimal\b).*(?:infeasible|unbounded)",
        "stopped",
        "that is no claim about the model itself",
    ),
    (  # a dual without a solution does not show that the model has one
        rf"{_THE_DUAL_IS}infeas(?:ible)?\b|no dual feas|(?=.*infeas).*unbounded|inf ?or ?unbd",
        "infeasible-or-unbounded",
        "",
    ),
    (f"{_THE_DUAL_IS}unbounded", "infeasible", ""),
    (r"\bunbounded", "unbounded", ""),
    (r"infeas(?:ible)?\b", "infeasible", ""),
    (r"\b(?:optimal|optimum|solved|success\w*|converged|ok)\b", "optimal", ""),
)


def status_of(words: str | None) -> StatedStatus | None:
    """Read a status from a solver's words. Words that are not known claim nothing, and count as stopped."""
    if words is None:
        return None
    return known_status(words) or said(words, "stopped", "that is no claim of an optimum")


@lru_cache
def known_status(words: str) -> StatedStatus | None:
    plain = in_plain_words(words)
    return next((said(words, status, why) for sign, status, why in _SIGNS if re.search(sign, plain)), None)


def in_plain_words(words: str) -> str:
    """Put words in lower case and apart, so that 'kTimeLimit' and 'TIME_LIMIT' both hold 'time limit'."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[-_ ]+", " ", words).lower()


def said(words: str, status: Status, meaning: str = "") -> StatedStatus:
    if status == "optimal":
        return StatedStatus()
    shown = "".join(filter(str.isprintable, " ".join(words.split())[:80]))
    return StatedStatus(status, f"the solution file says '{shown}'" + (f": {meaning}" if meaning else ""))


COMMENT = r"(?:#|%|//)"
_STATUS = r"(?:(?:solution|solver|model|termination|lp)[ _]?)?status|termination(?:[ _](?:reason|condition))?"
_OBJECTIVE = (
    r"=obj=|(?:(?:primal|optimal|final)[ _])?(?:objective(?:[ _]function)?|obj)(?:[ _]?val(?:ue)?)?"
    r"|optimal[ _]value"
)
_BOUND = r"(?:(?:best|dual|obj(?:ective)?)[ _]?)?bound"
_ALONE = (
    r"=infeas=|no solution available|(?:primal |dual )?infeasible|unbounded|(?:time|mem) ?out"
    r"|(?:time|iteration) ?limit(?: reached| exceeded)?"
)

_WORD_OF_A_CLAIM = (
    "the|this|problem|model|lp|mip|result|status|is|was|proven|found|detected|to|be|primal|dual|integer"
    "|and|or|infeasible|unbounded"
)
_ONLY_A_CLAIM = rf"(?>(?:{_WORD_OF_A_CLAIM})\b\W*+)++"

# This matches a whole line that is a note.
_NOTE = rf'"?{COMMENT}.*|"?(?i:(?:{_STATUS}|{_OBJECTIVE})[ ",;:=].*|(?:{_ALONE})[ ",;.]*)'


def note_pattern(names: Sequence[str] | None) -> str:
    """Match a whole line that is a note, but not the value of a column with a name like 'obj' or '#1'."""
    alike = re.findall(rf"(?m)^(?=(?:{_NOTE})$)(\S+) 0", " 0\n".join([*(names or ()), ""]))
    column = (
        rf'"?(?i:{"|".join(map(re.escape, alike))})[ ",;:=]++(?:{NUMBER}|(?i:[-+]?(?:nan|inf(?:inity)?)\b))'
    )
    return f"(?!{column})(?:{_NOTE})" if alike else f"(?:{_NOTE})"


def read_notes(
    text: str, note: str, headings: Sequence[str]
) -> tuple[StatedStatus | None, str | None, str | None]:
    """Return the status, the objective value and the bound.

    The first status other than optimal counts. A number counts only if no other line gives it otherwise.
    """
    statuses = [_status_in_title(line) for line in headings if not re.search("[,;]", line)]
    numbers: dict[str, set[str]] = {_OBJECTIVE: set(), _BOUND: set()}
    first = re.match(rf" *+({note})(?:\n|$)", text)
    others = re.finditer(rf"(?m)\n *+(?![-+.x0-9])({note})$", text)  # the newline makes the search fast
    for line in chain(headings, (found[1] for found in chain([first], others) if found)):
        words = line[:MAX_LINE].replace('"', "").lstrip("#%/ ").rstrip(",; ")
        statuses.append(_status_in_note(words))
        for label, given in numbers.items():
            if stated := re.fullmatch(
                rf"(?i)(?:{label}) *[,;:= ] *({NUMBER}(?:/\d+)?)(?: +(?:\([a-z ]+\)|{COMMENT}.*))?", words
            ):
                given.add(stated[1])
    objective, bound = (given.pop() if len(given) == 1 else None for given in numbers.values())
    return (
        min(filter(None, statuses), key=lambda each: each.status == "optimal", default=None),
        objective,
        bound,
    )


def _status_in_title(title: str) -> StatedStatus | None:
    """A title that only mentions 'infeasible.mps', as a log or an error does, accuses nobody."""
    stated = known_status(title[:MAX_LINE])
    if stated and stated.status in ("unavailable", "error"):
        return None
    denies = stated and stated.status in ("infeasible", "unbounded", "infeasible-or-unbounded")
    if denies and not re.fullmatch(rf"\W*+{_ONLY_A_CLAIM}", in_plain_words(title[:MAX_LINE])):
        return said(title, "stopped", "that may not be a status")
    return stated


def _status_in_note(note: str) -> StatedStatus | None:
    if re.fullmatch(rf"(?:{_ALONE})\.?", in_plain_words(note)):
        return status_of(note)
    if found := re.match(rf"(?i)(?:{_STATUS}) *[,;:=] *(.+)", note) or re.search(
        r"(?i)(?<!primal.)(?<!dual.)(?<!basis.)(?<!presolve.)(?<!exit.)\bstatus *[:=] *(.+)", note
    ):
        return status_of(re.split(r"[,;|]| \w+ *[:=]", found[1])[0])
    found = re.match(rf"(?i)(?:{_STATUS}) +(.+)", note)
    return known_status(found[1]) if found else None  # which may be prose
