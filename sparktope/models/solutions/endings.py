"""What a solver's words say about how it ended."""

import re
from dataclasses import dataclass
from functools import lru_cache

from sparktope.models.status import Status


@dataclass(frozen=True)
class Ending:
    status: Status = "optimal"
    message: str = ""


NO_POINT = Ending("stopped", "the solution file says that the solver has no solution")

_NO_SETTING = r"(?! *[:=]? *\d)"  # "time limit 60" is a setting, not an ending

# The first that fits counts, so a claim is found only in words that have no doubt in them.
_SIGNS: tuple[tuple[str, Status, str], ...] = (
    (r"iterations or time", "stopped", "it cannot tell an iteration limit from the time limit"),
    (rf"(?:time ?limit|timed? ?out|stopped on time|max\w* ?time)\b{_NO_SETTING}", "timeout", ""),
    (rf"(?:limit|max\w* ?iter\w*)\b{_NO_SETTING}|on iter", "stopped", "the solver stopped at a limit"),
    (
        r"unscaled|inaccura|accuracy error|imprecis|almost|\bnear|(?:non|sub) ?optimal|difficult|unknown"
        r"|numeric\w*(?:$| (?:err|issue|trouble|prob|fail|instab))"
        r"|abnormal|solve error|due to errors|insufficient|\bstall",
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
        r"dual ?infeasible|no dual feas|(?=.*infeas).*unbounded|inf ?or ?unbd",
        "infeasible-or-unbounded",
        "",
    ),
    (r"\bunbounded", "unbounded", ""),
    (r"infeas(?:ible)?\b", "infeasible", ""),
    (r"\b(?:optimal|optimum|solved|success\w*|converged|ok)\b", "optimal", ""),
)


def ending_of(words: str | None) -> Ending | None:
    """Strange words count as stopped."""
    if words is None:
        return None
    return known_ending(words) or said(words, "stopped", "that is no claim of an optimum")


@lru_cache
def known_ending(words: str) -> Ending | None:
    plain = in_plain_words(words)
    return next((said(words, status, why) for sign, status, why in _SIGNS if re.search(sign, plain)), None)


def in_plain_words(words: str) -> str:
    """'kTimeLimit' and 'TIME_LIMIT' both end in 'time limit'."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[-_ ]+", " ", words).lower()


def said(words: str, status: Status, meaning: str = "") -> Ending:
    if status == "optimal":
        return Ending()
    shown = "".join(filter(str.isprintable, " ".join(words.split())[:80]))
    return Ending(status, f"the solution file says '{shown}'" + (f": {meaning}" if meaning else ""))
