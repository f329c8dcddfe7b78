"""Each release's routes, fields, commands, settings and Python names are all still there."""

import pytest

from tests.releases import surface
from tests.releases.compare import Schemas, api_breaks, command_breaks, python_breaks
from tests.releases.kept import FOLDER, RELEASES, kept

pytestmark = pytest.mark.parametrize("release", RELEASES)


def test_routes_and_their_fields(release, server):
    now = surface.answer(server.api, "/openapi.json")
    assert list(api_breaks(kept(release, "openapi.json.xz"), now)) == []


def test_commands_and_their_flags(release):
    assert list(command_breaks(kept(release, "interface.json")["commands"], surface.commands())) == []


def test_settings(release):
    then = kept(release, "interface.json")["settings"]
    assert Schemas().breaks(then, surface.settings(), "settings", sent=True) == []


def test_python_names_and_signatures(release):
    now = surface.python_interface(FOLDER / release)
    assert list(python_breaks(kept(release, "interface.json")["python"], now)) == []
