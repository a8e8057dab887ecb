# shellcheck shell=bash
# Shared by the scripts. Sourcing it moves to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
jobs=$(getconf _NPROCESSORS_ONLN)

say() { printf '== %s\n' "$*" >&2; }

has_modules() { # python module...
    "$1" -c 'import importlib.util as u, sys
sys.exit(not all(u.find_spec(name) for name in sys.argv[1:]))' "${@:2}" 2>/dev/null
}

# Prints the first Python that has all the modules named. $PYTHON is tried first.
find_python() {
    local python
    for python in ${PYTHON:+"$PYTHON"} python3 /usr/bin/python3; do
        if has_modules "$python" "$@"; then
            command -v "$python"
            return
        fi
    done
    say "no Python has all of: $*"
    return 1
}

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

is_present() { # package probe
    if has_apt; then
        dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed && return
        # Another package may bring a module: ParaView has VTK's, and excludes python3-vtk9.
        [[ $2 == python:* ]] && has_modules /usr/bin/python3 "${2#*:}"
        return
    fi
    case $2 in
    command:*) command -v "${2#*:}" ;;
    header:*) echo "#include <${2#*:}>" | "${CC:-cc}" -E - ;;
    python:*) find_python "${2#*:}" ;;
    esac >/dev/null 2>&1
}

# Installs what scripts/packages.txt lists for the purposes named, if any of it is missing.
need() {
    local purpose package probe missing=() described=() as_root=()
    while read -r purpose package probe; do
        if [[ " $* " == *" $purpose "* ]] && ! is_present "$package" "$probe"; then
            missing+=("$package")
            described+=("${probe/:/ } (Debian: $package)")
        fi
    done < <(grep '^[a-z]' scripts/packages.txt)
    ((${#missing[@]})) || return 0
    if ! has_apt; then
        say "install these with your system's package manager, and run this again:"
        printf '   %s\n' "${described[@]}" >&2
        exit 1
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "as root, run: apt-get install ${missing[*]}"
            exit 1
        fi
        as_root=(sudo)
    fi
    say "installing${as_root[*]:+ with sudo}: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq || say "apt-get update failed; trying the lists at hand"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-remove --no-install-recommends "${missing[@]}"
}

build() { # folder target [options for cmake]
    say "building in $1/"
    cmake -S . -B "$1" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF \
        "${@:3}" >/dev/null
    cmake --build "$1" --target "$2" --parallel "$jobs"
}
