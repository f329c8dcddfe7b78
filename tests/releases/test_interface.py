"""Each release's routes, fields, commands, settings and Python names are all still there."""

import re

import pytest

from tests.releases import surface
from tests.releases.compare import Schemas, api_breaks, command_breaks, python_breaks
from tests.releases.kept import FOLDER, RELEASES, kept

pytestmark = pytest.mark.parametrize("release", RELEASES)

# Where a release's document said other than today's, though all that it accepted means what it did.
RESTATED = {
    "bbdd0e0": [
        # It refused these passwords too.
        r"\.password is narrower: minLength was None",
        # Left out, it is still a logarithm wherever that release could take one.
        r"\.transform\.default (is gone|was 'log')",
    ]
}


@pytest.mark.slow
def test_routes_and_their_fields(release, server):
    now = surface.answer(server.api, "/openapi.json")
    faults, restated = list(api_breaks(kept(release, "openapi.json.xz"), now)), RESTATED.get(release, [])
    assert [fault for fault in faults if not any(re.search(one, fault) for one in restated)] == []
    assert all(any(re.search(one, fault) for fault in faults) for one in restated)


def test_commands_and_their_flags(release):
    assert list(command_breaks(kept(release, "interface.json")["commands"], surface.commands())) == []


def test_settings(release):
    then = kept(release, "interface.json")["settings"]
    assert Schemas().breaks(then, surface.settings(), "settings", sent=True) == []


def test_python_names_and_signatures(release):
    now = surface.python_interface(FOLDER / release)
    assert list(python_breaks(kept(release, "interface.json")["python"], now)) == []
