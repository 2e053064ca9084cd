"""The status and the objective value that a plain file states, in comments or on lines of their own."""

import re
from collections.abc import Iterable
from itertools import chain

from sparktope.lp.solutions.endings import Ending, ending_of, in_plain_words, known_ending
from sparktope.lp.solutions.layout import MAX_LINE, NUMBER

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

# Matches a whole line that is a note.
NOTE = rf'"?{COMMENT}.*|"?(?i:(?:{_STATUS}|{_OBJECTIVE})[ ",;:=].*|(?:{_ALONE})[ ",;.]*)'


def read_notes(text: str, titles: Iterable[str], guard: str) -> tuple[Ending | None, str | None]:
    """The first status other than optimal counts. Objective values that disagree count as none."""
    endings = [ending for title in titles if (ending := known_ending(title))]
    objectives = set()
    others = re.finditer(rf'\n *+"?+([^-+.x0-9\n].{{0,{MAX_LINE}}})', text)
    for line in chain([text[:MAX_LINE].partition("\n")[0]], (found[1] for found in others)):
        if not re.match(guard, line.lstrip()):
            continue
        note = line.replace('"', "").lstrip("#%/ ").rstrip(",; ")
        if ending := _ending(note):
            endings.append(ending)
        if stated := re.fullmatch(
            rf"(?i)(?:{_OBJECTIVE}) *[,;:= ] *({NUMBER}(?:/\d+)?)(?: +(?:\([a-z ]+\)|{COMMENT}.*))?", note
        ):
            objectives.add(stated[1])
    ending = next((ending for ending in endings if ending.status != "optimal"), next(iter(endings), None))
    return ending, objectives.pop() if len(objectives) == 1 else None


def _ending(note: str) -> Ending | None:
    if re.fullmatch(rf"(?:{_ALONE})\.?", in_plain_words(note)):
        return ending_of(note)
    if found := re.match(rf"(?i)(?:{_STATUS}) *[,;:=] *(.+)", note) or re.search(
        r"(?i)(?<!primal.)(?<!dual.)(?<!basis.)(?<!presolve.)(?<!exit.)\bstatus *[:=] *(.+)", note
    ):
        return ending_of(re.split(r"[,;|]| \w+ *[:=]", found[1])[0])
    found = re.match(rf"(?i)(?:{_STATUS}) +(.+)", note)
    return known_ending(found[1]) if found else None  # which may be prose
