#!/bin/bash
# Installs what Shoal needs on Debian or Ubuntu.
# Usage: setup.sh [GROUP...]   The groups are build (always), wheel, test, lint, fuzz, slurm and neon.
set -euo pipefail

packages=(g++ cmake ninja-build ccache git python3 libeigen3-dev libhdf5-dev libtomlplusplus-dev
  libcli11-dev libfmt-dev librandom123-dev libxsimd-dev libboost-dev nlohmann-json3-dev
  libdeflate-dev liblzma-dev libxxhash-dev libutf8proc-dev libzip-dev libpugixml-dev
  libopenmpi-dev openmpi-bin node-d3)
# The CUDA toolkit brings its own Thrust. The emulated back end needs one in any case.
nvcc_release=$(nvcc --version 2>/dev/null | sed -n 's/.*release \([0-9]*\).*/\1/p' || true)
if ((${nvcc_release:-0} < 12)); then packages+=(libthrust-dev); fi

wheel=(python3-dev python3-venv patchelf)

for group in "$@"; do
  case $group in
    build) ;;
    wheel) packages+=("${wheel[@]}") ;;
    test)
      packages+=(xz-utils libgtest-dev libgmock-dev python3-xarray python3-netcdf4 python3-h5netcdf
        python3-h5py python3-openpyxl python3-xlsxwriter r-base-core r-cran-ncdf4 r-cran-testthat dpkg-dev file procps util-linux bsdutils
        "${wheel[@]}")
      # Ubuntu has Chromium only as a snap, so there the browser test is skipped.
      if grep -qx ID=debian /etc/os-release; then packages+=(chromium chromium-driver python3-selenium); fi
      ;;
    lint) packages+=(clang-format clang-tidy python3-venv r-cran-lintr shellcheck
      eslint node-chalk node-strip-ansi node-text-table) ;;
    fuzz) packages+=(clang libclang-rt-dev) ;;
    slurm) packages+=(slurmctld slurmd slurm-client munge libpmix-dev iproute2 hostname hdf5-tools) ;;
    neon) packages+=(g++-aarch64-linux-gnu qemu-user) ;;
    *) echo "setup.sh: there is no group '$group'. Use build, wheel, test, lint, fuzz, slurm or neon." >&2; exit 2 ;;
  esac
done

if ! command -v apt-get >/dev/null; then
  echo "setup.sh: this is not Debian or Ubuntu. Going on as if these were installed: ${packages[*]}" >&2
  exit 0
fi
missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}"
as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
