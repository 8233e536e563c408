# Sourced by start and test: enters the checkout and defines prepare.
cd "$(dirname "${BASH_SOURCE[0]}")/.."

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

# prepare TARGET: installs TARGET into .venv unless it is there already, and puts .venv on the PATH.
prepare() {
    local venv="${TENDERAPP_VENV:-$PWD/.venv}" stamp wanted
    [ -x "$venv/bin/pip" ] || make_venv "$venv"
    export PATH="$venv/bin:$PATH"
    stamp="$venv/installed-$(echo "$1" | cksum | cut -d' ' -f1)"
    wanted="$PWD $(cat pyproject.toml constraints.txt | cksum)"
    if ! grep -qsxF "$wanted" "$stamp"; then
        echo "Installing the Python packages into $venv"
        python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e "$1"
        echo "$wanted" >"$stamp"
    fi
    require_pango
}

make_venv() {
    local python
    for python in python3 python3.{14,13,12,11}; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$python" -m venv "$1" && return
            fail "Python's venv module is missing. On Debian or Ubuntu: sudo apt-get install python3-venv"
        fi
    done
    fail "Tenderapp needs Python 3.11 or later: https://www.python.org/downloads/"
}

# WeasyPrint draws the PDF reports with Pango, which pip cannot install.
require_pango() {
    local packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
    if command -v brew >/dev/null; then
        export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib:${DYLD_FALLBACK_LIBRARY_PATH:-}"
    fi
    python -c 'import weasyprint' >/dev/null 2>&1 && return
    if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
        apt-get update -qq && apt-get install -qq -y --no-install-recommends $packages
        python -c 'import weasyprint' && return
    fi
    fail "PDF reports need the Pango library. Install it, then run this again:" \
        "  Debian, Ubuntu:  sudo apt-get install $packages" \
        "  Fedora:          sudo dnf install pango" \
        "  macOS:           brew install pango"
}
