# Sourced by the other scripts. `use_environment [EXTRAS]` moves to the checkout's root and puts a
# virtual environment with Sparktope and those extras on PATH. Set PYTHON to choose the interpreter,
# and UV to the path of uv to install with that: it is faster than pip, but does not read pip's settings.

use_environment() {
    cd "$(dirname "$0")/.."
    python=${PYTHON:-python3}
    if ! is_new_enough "$python"; then
        echo "Sparktope needs Python 3.11 or newer; set PYTHON to one." >&2
        exit 2
    fi
    # Debian's venv module cannot add pip to an environment, so the outer pip installs into it.
    [ -x .venv/bin/python ] || "$python" -m venv --without-pip .venv
    stamp=".venv/installed-${1:-base}"
    if ! cmp -s pyproject.toml "$stamp"; then
        echo "Installing into .venv ..." >&2
        if [ -n "${UV:-}" ]; then
            "$UV" pip install --python .venv --quiet pip --editable ".${1:+[$1]}" >&2
        else
            "$python" -m pip --python .venv/bin/python install --quiet --disable-pip-version-check \
                pip --editable ".${1:+[$1]}" >&2
        fi
        tee .venv/installed-base "$stamp" <pyproject.toml >/dev/null
    fi
    PATH="$PWD/.venv/bin:$PATH"
}

is_new_enough() {
    "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))'
}
