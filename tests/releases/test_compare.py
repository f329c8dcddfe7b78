"""The comparisons notice each kind of break, made here in copies of a real release's files."""

import json
from copy import deepcopy
from functools import reduce
from operator import getitem

import pytest

from tests.releases.compare import api_breaks, changes, command_breaks, python_breaks
from tests.releases.kept import RELEASES, kept

API, INTERFACE = kept("bbdd0e0", "openapi.json.xz"), kept("bbdd0e0", "interface.json")
GONE = object()
RUNS = ("paths", "/api/v1/runs")
MODEL = ("components", "schemas", "ModelChoice-Input")
RESULT = ("components", "schemas", "ForecastResult")
FIELD = (*MODEL, "properties")


def edited(document, path, value):
    copy = deepcopy(document)
    parent = reduce(getitem, path[:-1], copy)
    if value is GONE:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return copy


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ((*RUNS, "post"), GONE, "POST /api/v1/runs is gone"),
        ((*RUNS, "get", "x-role"), "admin", "needs a higher role"),
        ((*RUNS, "get", "parameters"), [], "query.status is gone"),
        ((*RUNS, "post", "parameters", 0, "required"), True, "Idempotency-Key is newly required"),
        ((*RUNS, "post", "responses", "202"), GONE, "202 is gone"),
        ((*RUNS, "post", "requestBody", "content", "application/json", "schema", "oneOf", 1), GONE, "body"),
        ((*FIELD, "shrinkage"), GONE, "model.shrinkage is gone"),
        ((*FIELD, "family", "anyOf", 1, "enum"), ["recommended", "combination", "flat"], "lost 'last-year'"),
        ((*FIELD, "lags", "anyOf", 0, "maximum"), 23, "model.lags is narrower"),
        ((*FIELD, "weights", "anyOf", 0, "minItems"), 2, "model.weights is narrower"),
        ((*FIELD, "weights", "anyOf", 0, "items", "type"), "integer", "weights[] has lost 'number'"),
        ((*FIELD, "label", "anyOf", 0, "pattern"), "^a", "model.label is narrower"),
        ((*FIELD, "label", "anyOf", 1), GONE, "model.label has lost 'null'"),
        ((*FIELD, "errors", "default"), "student", "errors.default was 'gaussian'"),
        ((*MODEL, "required"), ["family"], "model.family is newly required"),
        ((*RESULT, "properties", "fiscal_years"), GONE, "200.fiscal_years is gone"),
        ((*RESULT, "properties", "fiscal_years", "items"), {"type": "string"}, "fiscal_years[] has lost"),
        ((*RESULT, "required"), [], "200.forecast may be absent"),
    ],
)
def test_a_break_in_the_api_is_named(path, value, fault):
    assert fault in "\n".join(api_breaks(API, edited(API, path, value)))


@pytest.mark.slow
def test_additions_wider_bounds_and_renamed_components_are_no_break():
    wider = edited(API, (*FIELD, "lags", "anyOf", 0, "maximum"), 36)
    wider = edited(wider, (*FIELD, "estimator"), {"type": "string", "default": "ml"})
    wider = edited(wider, (*RESULT, "properties", "more"), {"type": "number"})
    families = [*API["components"]["schemas"]["Family"]["enum"], "recommended", "combination", "flat"]
    regrouped = [{"type": "string", "enum": [*families, "last-year", "another"]}, {"type": "null"}]
    wider = edited(wider, (*FIELD, "family", "anyOf"), regrouped)
    assert list(api_breaks(API, json.loads(json.dumps(wider).replace("ModelChoice", "Renamed")))) == []


@pytest.mark.parametrize(
    ("part", "path", "value", "fault"),
    [
        ("commands", ("dutycast users add",), GONE, "dutycast users add is gone"),
        ("commands", ("dutycast serve", "flags", "--no-demo"), GONE, "dutycast serve --no-demo is gone"),
        (
            "commands",
            ("dutycast read", "flags", "--decimal", 0),
            GONE,
            "dutycast read --decimal has lost choices",
        ),
        ("commands", ("dutycast run", "arguments"), 1, "dutycast run takes fewer arguments"),
        ("commands", ("dutycast serve", "required"), ["--port"], "dutycast serve newly requires --port"),
        ("python", ("Analysis.figures",), GONE, "Analysis.figures is gone"),
        ("python", ("dutycast.run", 1, "default"), GONE, "dutycast.run has changed its frame"),
        ("python", ("Analysis.to_xlsx", 0, "name"), "file", "Analysis.to_xlsx newly requires file"),
    ],
)
def test_a_break_in_a_command_or_a_function_is_named(part, path, value, fault):
    breaks = {"commands": command_breaks, "python": python_breaks}[part]
    assert fault in breaks(INTERFACE[part], edited(INTERFACE[part], path, value))


@pytest.mark.parametrize(
    "now",
    [{}, {"fan": None}, {"fan": [1.0]}, {"fan": [1.0, 2.00001]}, {"fan": [1.0, None]}, {"fan": [True, 2.0]}],
)
def test_a_changed_value_is_noticed(now):
    assert len(list(changes({"fan": [1.0, 2.0]}, now, relative=1e-6))) == 1


def test_rounding_and_new_fields_are_no_change():
    assert list(changes({"fan": [1.0, 2.0]}, {"fan": [1, 2.0000001], "more": 3}, relative=1e-6)) == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_backup_holds_every_kind_of_its_release(release):
    submission = kept(release, "openapi.json.xz")["paths"]["/api/v1/runs"]["post"]["requestBody"]
    kinds = submission["content"]["application/json"]["schema"]["discriminator"]["mapping"]
    assert {run["kind"] for run in kept(release, "answers.json.xz")["/runs"]["items"]} == set(kinds)
