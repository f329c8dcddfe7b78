"""The security headers on every reply."""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256

from dutycast.api.dashboard import plotly_script


@cache
def security_headers() -> dict[str, str]:
    policy = (
        "default-src 'none'",
        "script-src 'self'",
        "connect-src 'self'",
        "style-src 'self' " + " ".join(map(_hash_source, _plotly_styles())),
        # Plotly sets the style attribute of a chart's text. Such a style can neither select nor run anything.
        "style-src-attr 'unsafe-inline'",
        # Plotly draws a PNG from a blob of the chart's SVG.
        "img-src 'self' blob:",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
    )
    return {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
        "Referrer-Policy": "same-origin",
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    }


def _plotly_styles() -> list[bytes]:
    """What Plotly puts in <style> elements: nothing, to add rules to later, and its map library's sheet."""
    sheets = re.findall(
        rb"\.textContent=(['`\"])(\.maplibregl-map\{.*?)(?<!\\)\1", plotly_script().read_bytes()
    )
    return [b"", *(re.sub(rb"\\(.)", rb"\1", sheet) for _, sheet in sheets)]


def _hash_source(content: bytes) -> str:
    return f"'sha256-{b64encode(sha256(content).digest()).decode()}'"
