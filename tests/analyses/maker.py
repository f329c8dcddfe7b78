"""A quick kind that makes series whose every value depends on the whole sample."""

from dutycast.analyses.kind import Kind
from dutycast.data.request import Request
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.presentation.sections import View
from dutycast.records import Result
from dutycast.series import Series


def resolve(request, data):
    last = min(data[name].periods[-1] for name in request.series_names())
    return request.model_copy(update={"end": request.end or format_period(last)})


def standardised(values):
    """The changes, so that it starts a period after its input."""
    changes = values.diff().dropna()
    return (changes - changes.mean()) / changes.std()


def make(request, data):
    name = request.series[0].name
    values = data[name].values.loc[: request.end]
    if values.max() > 1e6:
        raise InputError("too_large", f"'{name}' is too large.", "Correct it.")
    score = standardised(values)
    return {
        "score": Series("score", score, "Standardised change"),
        "share": Series("share", (score + 100) * values.max() / values.mean(), "Share"),
    }


MAKER = Kind(
    name="maker",
    title="Maker",
    request=Request,
    result=Result,
    resolve=resolve,
    run=lambda request, data, context: make(request, data) and Result(),
    view=lambda request, result: View(title="Maker", sections=[]),
    summary=lambda request, result: "Made",
    make=make,
)


def recipe(name, source, output="score"):
    return {"name": name, "kind": "maker", "output": output, "request": {"series": [{"name": source}]}}
