"""A view as one HTML file, which carries the dashboard's own styles and modules and asks for nothing else."""

import json
import posixpath
import re
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from dutycast.exports.document import SIMULATED, Document, blocks_of
from dutycast.presentation.sections import Text
from dutycast.settings import bundled

_ENTRY = "briefing.js"
_STYLES = (("base", "all"), ("components", "all"), ("view", "all"), ("print", "print"), ("briefing", "all"))
_IMPORT = re.compile(r'^((?:import|export)\b[^;"]*?)"(\.[^"]+)";', re.MULTILINE)


def briefing(document: Document) -> bytes:
    view, folder = document.view, bundled("frontend")
    plotly = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
    scripts = {
        "importmap": json.dumps({"imports": _modules(folder / "js")}),
        "text/javascript": plotly.read_text("utf-8"),
        "module": f'import "{_ENTRY}";',
    }
    hashes = " ".join(
        f"'sha256-{b64encode(sha256(code.encode()).digest()).decode()}'" for code in scripts.values()
    )
    policy = f"default-src 'none'; script-src data: {hashes}; style-src 'unsafe-inline'; img-src data: blob:"
    # With no "<" in the data, no name can end the element that holds it.
    data = f'{{"caption": {json.dumps(document.caption)}, "view": {view.model_dump_json()}}}'.replace(
        "<", "\\u003c"
    )
    lead = [
        block.text
        for block in blocks_of(view)
        if isinstance(block, Text) and block.tone in ("lead", "warning")
    ]
    fallback = [
        *[SIMULATED] * view.simulated,
        *lead,
        "Open this file in a browser to see its tables and charts.",
    ]
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(view.title)}</title>",
        *(
            f'<style media="{media}">{(folder / "css" / f"{name}.css").read_text("utf-8")}</style>'
            for name, media in _STYLES
        ),
        f'</head><body class="{"simulated-data" * view.simulated}"><main><h1>{escape(view.title)}</h1>',
        *(f"<p>{escape(text)}</p>" for text in fallback),
        f'</main><script type="application/json" id="briefing">{data}</script>',
        *(f'<script type="{kind}">{code}</script>' for kind, code in scripts.items()),
        "</body></html>",
    ]
    return "\n".join(parts).encode()


def _modules(folder: Path) -> dict[str, str]:
    """The entry and all that it imports, as data addresses. These have no folder, so imports use full paths."""
    modules: dict[str, str] = {}

    def add(name: str) -> str:
        def from_root(found: re.Match[str]) -> str:
            return (
                f'{found[1]}"{add(posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2])))}";'
            )

        if name not in modules:
            modules[name] = ""
            code = _IMPORT.sub(from_root, (folder / name).read_text("utf-8"))
            modules[name] = f"data:text/javascript;base64,{b64encode(code.encode()).decode()}"
        return name

    add(_ENTRY)
    return modules
