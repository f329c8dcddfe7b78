"""Reads the installed dutycast's public surface, in the same way for a release and for its successors."""

import inspect
import io
import os
import pkgutil
import re
import runpy
import subprocess
import sys
from contextlib import redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

from pydantic_settings import BaseSettings

import dutycast
from benchmarks.support.server import clean_environment


def command(*words, stdin=""):
    done = subprocess.run(
        [sys.executable, "-m", "dutycast", *map(str, words)],
        input=stdin,
        env=clean_environment(),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def outcome(folder, case):
    frame = dutycast.read(folder / f"simulated-{case['data']}.csv")
    analysis = dutycast.run(case["kind"], frame, **case["request"])
    return {"request": analysis.request.model_dump(mode="json"), "result": analysis.to_dict()}


def answer(api, path):
    reply = api.get(path)
    assert reply.status_code == 200, f"{path}: {reply.text}"
    return reply.json()


def columns(api, path):
    return api.get(path).raise_for_status().content.decode("utf-8-sig").splitlines()[0].split(",")


def _help(words):
    """In this process, since starting one for each command would take seconds."""
    with (
        patch.object(sys, "argv", ["dutycast", *words, "--help"]),
        patch.dict(os.environ, COLUMNS="300"),
        redirect_stdout(io.StringIO()) as output,
        suppress(SystemExit),
    ):
        runpy.run_module("dutycast", run_name="__main__")
    return re.sub(r"\x1b\[[\d;]*m", "", output.getvalue())


def commands(*words):
    """From the help: each command's flags with their choices, its arguments, and what it requires."""
    own, found, panel = {"flags": {}, "arguments": 0, "required": []}, {}, ""
    for line in _help(words).splitlines():
        if heading := re.match(r"[╭┌]─ (\w+)", line):
            panel = heading[1]
        elif not (row := re.match(r"│ (\*?) *(\S.*)", line)):
            continue
        elif panel == "Commands":
            found |= commands(*words, row[2].split()[0])
        elif panel == "Arguments":
            own["arguments"] += 1
            own["required"] += [f"argument {own['arguments']}"] if row[1] else []
        elif option := re.match(r"((?:--?[a-z][\w-]* +)+)(\S+)", row[2]):
            choices = option[2].strip("<>").split("|") if "|" in option[2] else []
            own["flags"] |= dict.fromkeys(option[1].split(), choices)
            own["required"] += option[1].split()[:1] if row[1] else []
    return {" ".join(["dutycast", *words]): own, **found}


def settings():
    """Each variable's JSON schema. No command lists them, so they are sought wherever the package has them."""
    properties = {}
    for module in pkgutil.walk_packages(dutycast.__path__, "dutycast."):
        if not module.name.endswith("__main__"):
            source = Path(import_module(module.name).__file__).read_text(encoding="utf-8")
            properties |= {name: {} for name in re.findall(r'environ\S*"(DUTYCAST_\w+)"', source)}
    for group in BaseSettings.__subclasses__():
        if group.model_config["env_prefix"] == "DUTYCAST_":
            fields = group.model_json_schema()["properties"]
            properties |= {f"DUTYCAST_{name.upper()}": schema for name, schema in fields.items()}
    return {"type": "object", "properties": properties}


def parameters(function):
    return [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
    ]


def python_interface(folder):
    frame = dutycast.read(folder / "simulated-monthly.csv")
    analysis = dutycast.run("forecast", frame.iloc[:, :1], model={"family": "flat"}, draws=200)
    owners = {
        "dutycast": dutycast,
        "Analysis": analysis,
        "InputError": dutycast.InputError("code", "message"),
    }
    names = {
        "dutycast": dutycast.__all__,
        "Analysis": [name for name in dir(analysis) if not name.startswith("_")] + ["__getitem__"],
        "InputError": sorted(vars(owners["InputError"])),
    }
    members = {f"{key}.{name}": getattr(owner, name) for key, owner in owners.items() for name in names[key]}
    # Only `run` makes an Analysis, so its constructor is private.
    return {
        name: parameters(member) if callable(member) and member is not dutycast.Analysis else None
        for name, member in members.items()
    }
