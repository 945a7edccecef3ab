#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image. Put fourc's wheel beside it in the zip.
set -euo pipefail
root=${AUTOGRADER:-/autograder}

# Add what your students' compilers need, such as default-jdk, nodejs or mono-devel.
packages=(python3-venv make)

if ! dpkg --status "${packages[@]}" >/dev/null 2>&1; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install --yes "${packages[@]}"
fi
python3 -m venv "$root/fourc"
"$root/fourc/bin/pip" install --no-index "$root"/source/fourc-*.whl
"$root/fourc/bin/fourc" --version
