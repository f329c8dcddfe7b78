# Sourced by the other scripts, with $root set. Needs only Python 3.11 or later.

find_python() {
    for candidate in "${PYTHON:-}" python3 python3.13 python3.12 python3.11 python3.14 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$candidate" -c 'import sys; print(sys.executable)'
            return
        fi
    done
    echo "dutycast needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
    return 1
}

install_uv() {
    echo "Installing uv into $root/.uv" >&2
    if "$python" -m venv --clear "$root/.uv" >/dev/null 2>&1; then
        "$root/.uv/bin/python" -m pip install --quiet uv
    elif "$python" -m pip --version >/dev/null 2>&1; then
        # Debian ships Python without ensurepip, but any pip can fill a bare environment.
        "$python" -m venv --clear --without-pip "$root/.uv"
        "$python" -m pip --python "$root/.uv/bin/python" install --quiet uv
    else
        echo "This Python has neither pip nor venv. On Debian or Ubuntu: apt-get install python3-venv" >&2
        return 1
    fi
}

# Installs the locked packages into .venv and removes none. Its arguments go to `uv sync`.
install_packages() {
    python=$(find_python)
    uv="$root/.uv/bin/uv"
    [ -x "$uv" ] || uv=$(command -v uv) || { install_uv; uv="$root/.uv/bin/uv"; }
    if [ -x "$root/.venv/bin/python" ]; then
        python="$root/.venv/bin/python"
    else
        echo "Installing dutycast into $root/.venv (the first time only)" >&2
    fi
    VIRTUAL_ENV='' UV_PROJECT_ENVIRONMENT="$root/.venv" \
        "$uv" sync --quiet --compile-bytecode --project "$root" --python "$python" --frozen --inexact --all-extras "$@"
}
