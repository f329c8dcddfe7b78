"""The manual against the product: its links resolve, and it leaves out nothing public."""

import re
from pathlib import Path

import pytest
import sqlalchemy as sa

from dutycast.analyses.registry import KINDS
from dutycast.api.app import create_app
from dutycast.settings import Settings

ROOT = Path(__file__).resolve().parents[2]
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
CODE = ("backend", "benchmarks", "frontend/js", "scripts", "tests")


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```", "", text(page), flags=re.M | re.S)


def links(page):
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))


def anchors(page):
    """As GitHub makes them, for the first heading of each name."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    assert [link for link in links(page) if not resolves(link, page)] == []


def test_the_code_cites_pages_that_exist():
    files = [path for folder in CODE for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".js")]
    cited = {link for path in files for link in re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", text(path))}
    assert cited
    assert [link for link in cited if not resolves(link, README)] == []


def test_the_tests_and_benchmarks_that_it_names_exist():
    manual = "\n".join(map(text, PAGES))
    paths = re.findall(r"`((?:tests|scripts)/[\w/.]+)", manual)
    paths += [f"benchmarks/{name}.py" for name in re.findall(r"benchmarks\.([a-z_]+)", manual)]
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in DOCS.glob("*.md")} - set(links(README)) == set()


@pytest.mark.slow
def test_the_api_page_lists_the_routes_and_no_others():
    # The engine is never connected.
    paths = create_app(sa.create_engine("postgresql+psycopg://"), Settings()).openapi()["paths"]
    served = {(verb.upper(), path.removeprefix("/api/v1")) for path in paths for verb in paths[path]}
    assert set(re.findall(r"`(GET|POST|PUT|PATCH|DELETE) ([^`?]+)", text(DOCS / "api.md"))) == served


def test_the_api_page_links_every_run_kind():
    assert [kind for kind in KINDS if f"[`{kind}`](" not in text(DOCS / "api.md")] == []


def test_every_setting_is_documented():
    manual = "\n".join(map(text, PAGES))
    assert [name for name in Settings.model_fields if f"DUTYCAST_{name.upper()}" not in manual] == []
