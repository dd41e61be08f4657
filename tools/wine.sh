#!/usr/bin/env bash
# Runs tools/try_commands.py on Windows CPython under Wine, with this checkout installed by Windows' own pip.
#
#     tools/wine.sh WORK_FOLDER [PYTHON_VERSION]
#
# It needs an x86-64 Linux, micromamba, and Debian's packages wine, wine64 and gcc-mingw-w64-x86-64-win32.
# WORK_FOLDER keeps Python and the libraries, so a second run installs only quakespan and what it newly needs.
# The commands' results are left in WORK_FOLDER/results.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:?Give a work folder.}"
work=$(cd "$1" && pwd)
version=${2:-3.13}
python=$work/python-$version
wheels=$work/wheels-$version

export WINEPREFIX=$work/prefix WINEDEBUG=-all
# Take Microsoft's C library, which comes with Python, and leave out .NET, the browser and the debugger.
export WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml,winedbg.exe="
export LC_ALL=C.UTF-8  # Wine needs it to give Linux a file name with accents.
# A Windows user has none of these. With Haswell forced by the last, numpy 2.5 crashes on AMD's Zen 5.
unset PYTHONPATH PYTHONUTF8 PYTHONIOENCODING OPENBLAS_CORETYPE

# Python does not start under Wine unless its three streams are pipes or terminals.
windows_python() {
  true | wine "$python/python.exe" "$@" 2>&1 | cat
}

if [ ! -d "$WINEPREFIX" ]; then
  wine winecfg -v win10
fi

# Libraries written in Rust ask bcryptprimitives.dll for random bytes. Wine 8 lacks it, but has the older function.
forwarder=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -f "$forwarder" ]; then
  x86_64-w64-mingw32-gcc -shared -o "$forwarder" -x c - -ladvapi32 <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
C
fi

if [ ! -d "$python" ]; then
  CONDA_ADD_PIP_AS_PYTHON_DEPENDENCY=false MAMBA_ADD_PIP_AS_PYTHON_DEPENDENCY=false micromamba create --yes --quiet \
    --prefix "$python" --platform win-64 --override-channels --channel conda-forge "python=$version"
fi
rm -f "$python/DLLs/_wmi.pyd"  # Wine 8 crashes in it. Python then finds the version of Windows in another way.

# Linux's pip does the downloading. It does not see what a library needs on Windows alone, so those two are named.
rm -f "$wheels"/quakespan-*.whl
python3 -m pip wheel --quiet --no-deps --wheel-dir "$wheels" "$root"
python3 -m pip download --quiet --dest "$wheels" --platform win_amd64 --python-version "$version" --only-binary :all: \
  "$wheels"/quakespan-*.whl colorama tzdata

cd "$wheels"
# pip runs from the wheel that comes with Python, since installing it takes a function that Wine 8 lacks.
pip_wheel=$(winepath --windows "$python"/Lib/ensurepip/_bundled/pip-*.whl)
pip=(windows_python "$pip_wheel/pip" --isolated --quiet --disable-pip-version-check)
"${pip[@]}" uninstall --yes quakespan
"${pip[@]}" install --no-index --find-links . --no-compile --no-warn-script-location quakespan

rm -rf "$work/results"
windows_python "$(winepath --windows "$root/tools/try_commands.py")" "$(winepath --windows "$work/results")"
