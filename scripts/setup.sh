# Shared by scripts/run and scripts/test: system libraries and the virtual environment.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=${COROTA_VENV:-$root/.venv}

# What Qt needs to start at all, to open a window on X11 or Wayland, and to draw any name.
qt_packages=(libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libfreetype6 libxkbcommon0)
window_packages=(
    libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0
    libxcb-render-util0 libxcb-render0 libxcb-shape0 libxcb-shm0 libxcb-sync1 libxcb-util1
    libxcb-xfixes0 libxcb-xkb1 libxkbcommon-x11-0 libwayland-client0 libwayland-cursor0
)
font_packages=(fonts-dejavu-core fonts-droid-fallback)
# Independent readers for the exported figures.
test_packages=(poppler-utils)

note() { printf '%s\n' "$*" >&2; }
fail() { note "$*"; exit 1; }

is_installed() {
    # Debian 13 and Ubuntu 24.04 renamed some libraries with a t64 suffix.
    local states
    states=$(dpkg-query -W -f '${db:Status-Status}\n' "$1" "$1t64" 2>/dev/null) || true
    grep -qx installed <<<"$states"
}

# Installs Debian packages when root, and otherwise shows the command. Fails if any stays missing.
ensure_packages() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
    local missing=() package
    for package in "$@"; do is_installed "$package" || missing+=("$package"); done
    ((${#missing[@]})) || return 0
    if (($(id -u) != 0)); then
        note "Some system packages are missing. Install them with:"
        note "    sudo apt-get update && sudo apt-get install -y ${missing[*]}"
        return 1
    fi
    note "Installing ${missing[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120
        -o Acquire::Retries=3)
    # One dead source must not stop the others from being used.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >/dev/null
}

find_python() {
    local name
    for name in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            printf '%s' "$name"
            return
        fi
    done
    return 1
}

create_environment() {
    local python
    find_python >/dev/null || ensure_packages python3 python3-venv || exit 1
    python=$(find_python) || fail "Corota needs Python 3.11 or later; set PYTHON to its path."
    "$python" -c 'import ensurepip' 2>/dev/null || ensure_packages python3-venv || exit 1
    if [[ -d $venv && ! -f $venv/pyvenv.cfg && -n $(ls -A "$venv") ]]; then
        fail "$venv is not a virtual environment; move it away or set COROTA_VENV."
    fi
    note "Creating $venv"
    "$python" -m venv --clear "$venv"
}

# Installs the project with the given extras, unless that was done since pyproject.toml changed.
ensure_environment() {
    local extras=$1 stamp=$venv/.installed-$1 wanted
    wanted="$root $(cksum <"$root/pyproject.toml")"
    [[ -x $venv/bin/python && $(cat "$stamp" 2>/dev/null) == "$wanted" ]] && return
    "$venv/bin/python" -m pip --version >/dev/null 2>&1 || create_environment
    note "Installing Corota and its libraries; the first time takes a minute or two"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --retries 8 \
        --editable "$root[$extras]" >&2
    printf '%s' "$wanted" >"$stamp"
}

# Goes on without a package that the user cannot install, for as long as Qt itself loads.
ensure_qt() {
    ensure_packages "${qt_packages[@]}" "${font_packages[@]}" "$@" && return
    "$venv/bin/python" -c 'import PySide6.QtWidgets' 2>/dev/null ||
        fail "Qt cannot start without them."
}
