#!/usr/bin/env bash
# Cross-compiles the extension for arm64, and has it repeat under qemu the calls that the kernels'
# tests make here. Those tests compare each answer with a plain twin's or with brute force.
#
#     scripts/arm64/check.sh PYTHON
#
# It needs Debian, with g++-aarch64-linux-gnu and qemu-user. It unpacks an arm64 Python and numpy
# under build/, and installs nothing.
set -euo pipefail
cd "$(dirname "$0")/../.."

python=${1:?give the Python of an environment that has mces and its test tools}
work=$PWD/build/arm64
root=$work/root

for tool in aarch64-linux-gnu-g++ qemu-aarch64 apt-get; do
    command -v $tool > /dev/null && continue
    echo "$tool is missing: on Debian, install g++-aarch64-linux-gnu and qemu-user" >&2
    exit 1
done

unpack_python() {
    local apt=$work/apt
    rm -rf "$apt" "$root.part"
    mkdir -p "$apt/lists/partial" "$apt/archives/partial"
    touch "$apt/status"
    local options=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State="$apt" -o Dir::State::status="$apt/status" -o Dir::Cache="$apt")
    apt-get "${options[@]}" update
    apt-get "${options[@]}" install --yes --download-only --no-install-recommends \
        python3-numpy libpython3-dev libstdc++6
    for package in "$apt"/archives/*.deb; do dpkg-deb --extract "$package" "$root.part"; done
    mv "$root.part" "$root"
    rm -rf "$apt"
}

compile() {
    local headers
    headers="-isystem $("$python" -c 'import pybind11; print(pybind11.get_include())')"
    headers+=" -isystem $(echo "$root"/usr/include/python3.*) -idirafter $root/usr/include"
    make --silent --jobs "$(nproc)" -f scripts/arm64/extension.mk OUT="$work" HEADERS="$headers"
}

[ -d "$root" ] || unpack_python
compile &
compiling=$!
trap wait EXIT
"$python" -m pytest --quiet -p tests.support.recording --record-calls "$work/calls" tests/kernels
wait $compiling

libraries=$root/usr/lib/aarch64-linux-gnu
qemu-aarch64 -L "$root" -E PYTHONHOME="$root/usr" \
    -E LD_LIBRARY_PATH="$root/lib/aarch64-linux-gnu:$libraries:$libraries/blas:$libraries/lapack" \
    -E PYTHONPATH="$work:$root/usr/lib/python3/dist-packages" \
    "$root/usr/bin/python3" -P tests/support/replaying.py "$work/calls"
