"""The status and the objective value that a plain file states, in comments or on lines of their own."""

import re
from collections.abc import Sequence
from itertools import chain

from sparktope.models.solutions.endings import Ending, ending_of, in_plain_words, known_ending, said
from sparktope.models.solutions.layout import MAX_LINE, NUMBER

COMMENT = r"(?:#|%|//)"
_STATUS = r"(?:(?:solution|solver|model|termination|lp)[ _]?)?status|termination(?:[ _](?:reason|condition))?"
_OBJECTIVE = (
    r"=obj=|(?:(?:primal|optimal|final)[ _])?(?:objective(?:[ _]function)?|obj)(?:[ _]?val(?:ue)?)?"
    r"|optimal[ _]value"
)
_ALONE = (
    r"=infeas=|no solution available|(?:primal |dual )?infeasible|unbounded|time ?out"
    r"|(?:time|iteration) ?limit(?: reached| exceeded)?"
)

_WORD_OF_A_CLAIM = (
    "the|this|problem|model|lp|mip|result|status|is|was|proven|found|detected|to|be|primal|dual|integer"
    "|and|or|infeasible|unbounded"
)
_ONLY_A_CLAIM = rf"(?>(?:{_WORD_OF_A_CLAIM})\b\W*+)++"

# Matches a whole line that is a note.
_NOTE = rf'"?{COMMENT}.*|"?(?i:(?:{_STATUS}|{_OBJECTIVE})[ ",;:=].*|(?:{_ALONE})[ ",;.]*)'


def note_pattern(names: Sequence[str] | None) -> str:
    """Matches a whole line that is a note, but not the value of a column with a name like 'obj' or '#1'."""
    alike = re.findall(rf"(?m)^(?=(?:{_NOTE})$)(\S+) 0", " 0\n".join([*(names or ()), ""]))
    column = (
        rf'"?(?i:{"|".join(map(re.escape, alike))})[ ",;:=]++(?:{NUMBER}|(?i:[-+]?(?:nan|inf(?:inity)?)\b))'
    )
    return f"(?!{column})(?:{_NOTE})" if alike else f"(?:{_NOTE})"


def read_notes(text: str, note: str, headings: Sequence[str]) -> tuple[Ending | None, str | None]:
    """The first status other than optimal counts. Objective values that disagree count as none."""
    endings = [_title_ending(line) for line in headings if not re.search("[,;]", line)]
    objectives = set()
    first = re.match(rf" *+({note})(?:\n|$)", text)
    others = re.finditer(rf"(?m)\n *+(?![-+.x0-9])({note})$", text)  # the newline makes the search fast
    for line in chain(headings, (found[1] for found in chain([first], others) if found)):
        words = line[:MAX_LINE].replace('"', "").lstrip("#%/ ").rstrip(",; ")
        endings.append(_ending(words))
        if stated := re.fullmatch(
            rf"(?i)(?:{_OBJECTIVE}) *[,;:= ] *({NUMBER}(?:/\d+)?)(?: +(?:\([a-z ]+\)|{COMMENT}.*))?", words
        ):
            objectives.add(stated[1])
    ending = min(filter(None, endings), key=lambda each: each.status == "optimal", default=None)
    return ending, objectives.pop() if len(objectives) == 1 else None


def _title_ending(title: str) -> Ending | None:
    """A title that only mentions 'infeasible.mps', as a log or an error does, accuses nobody."""
    ending = known_ending(title[:MAX_LINE])
    denies = ending and ending.status in ("infeasible", "unbounded", "infeasible-or-unbounded")
    if denies and not re.fullmatch(rf"\W*+{_ONLY_A_CLAIM}", in_plain_words(title[:MAX_LINE])):
        return said(title, "stopped", "that may not be a status")
    return ending


def _ending(note: str) -> Ending | None:
    if re.fullmatch(rf"(?:{_ALONE})\.?", in_plain_words(note)):
        return ending_of(note)
    if found := re.match(rf"(?i)(?:{_STATUS}) *[,;:=] *(.+)", note) or re.search(
        r"(?i)(?<!primal.)(?<!dual.)(?<!basis.)(?<!presolve.)(?<!exit.)\bstatus *[:=] *(.+)", note
    ):
        return ending_of(re.split(r"[,;|]| \w+ *[:=]", found[1])[0])
    found = re.match(rf"(?i)(?:{_STATUS}) +(.+)", note)
    return known_ending(found[1]) if found else None  # which may be prose
