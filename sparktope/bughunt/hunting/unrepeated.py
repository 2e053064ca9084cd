"""The case of a fault that was seen but does not come again at will, so that it cannot be shrunk."""

from pathlib import Path
from textwrap import indent

from sparktope.bughunt.generating.draw import Drawn
from sparktope.bughunt.hunting.finds import Lead, flags_for, options_text
from sparktope.bughunt.shrinking.folder import Shrunk, as_given, shrunk_in
from sparktope.bughunt.shrinking.rational import proven_bounded
from sparktope.bughunt.shrinking.reproducer import LOG, README, write_reproducer
from sparktope.files import write_text
from sparktope.judging.trials import Trials
from sparktope.models.evidence import Evidence
from sparktope.models.result import Result
from sparktope.solvers.plugin import Options
from sparktope.version import __version__

_README = """\
# A fault of `{lead.solver}` that does not repeat at will ({lead.failure})

The solver failed on the model in `{model}`:

{evidence}

It did not fail every time that it got the model again, so the model has not been shrunk. Look for a race,
for memory that is read before it is written, or for state that is left from an earlier model.

- The end of what it printed when it failed is in `{log}`.
- Its version was `{version}`. The switches that the hunt had set were: {switches}.
- Sparktope {sparktope} drew the model with `{flags}`.
"""


def write_unrepeated(
    folder: Path, trials: Trials, drawn: Drawn, lead: Lead, seen: tuple[str, str], options: Options
) -> Shrunk:
    """`seen` has the evidence of the fault, and the end of the log."""
    folder.mkdir()
    model, witness = trials.as_handed(drawn.model), drawn.evidence.witness
    evidence = Evidence() if witness is None else Evidence("feasible", witness, ray=drawn.evidence.ray)
    if drawn.evidence.status in ("optimal", "bounded"):  # Without the proof, a replay would pass "unbounded".
        evidence = proven_bounded(model, evidence, drawn.evidence.dual)
    write_reproducer(folder, trials.file_name, model, evidence, Result("stopped"))  # No claim was kept.
    write_text(folder / LOG, seen[1])
    readme = _README.format(
        lead=lead,
        model=trials.file_name,
        evidence=indent(seen[0], "    "),
        log=LOG,
        version=trials.solver.description.version,
        switches=options_text(lead.changes) or "none",
        flags=flags_for(lead.kind, lead.seed, lead.numbers),
        sparktope=__version__,
    )
    write_text(folder / README, readme)
    return shrunk_in(
        folder,
        model,
        witness,
        failure=lead.failure,
        repeated=False,
        ended="minimal",
        trials=0,
        seconds=0,
        options=as_given(options),
        cures=[],
    )
