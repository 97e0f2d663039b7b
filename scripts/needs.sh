# Sourced by the other scripts: finds the repository, and installs what they need.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1
# The SDK's own programs are too short-lived to gain from profiling themselves.
export DOTNET_TieredPGO=0

if ! dotnet --list-sdks 2>/dev/null | grep -E '^[1-9][0-9]+\.' >/dev/null; then
  echo "The .NET 10 SDK is missing: install it from https://dotnet.microsoft.com/download." >&2
  exit 1
fi

# OpenCV is linked against the first three; the pattern window needs the others.
opencv_packages=(libgtk-3-0 libdrm2 libatomic1)
window_packages=(libgl1 libgl1-mesa-dri libglx-mesa0)

# Installs those of the named Debian packages that are missing. Where it may not, it prints the line to run.
need() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package in "$@"; do
    # Later releases add t64 to some libraries' names.
    [[ $(dpkg-query -W -f '${Status}' "$package" "${package}t64" 2>/dev/null || true) == *"ok installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! sudo -n true 2>/dev/null; then
      echo "Some packages are missing. Run: sudo apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  echo "Installing ${missing[*]}..." >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Builds a project for release, and speaks only if that fails. Other arguments go to dotnet build.
# One compiler serves all the projects, and is stopped afterwards.
build() {
  local log status=0
  echo "Building..." >&2
  log=$(DOTNET_EnableWriteXorExecute=0 dotnet build "$root/$1" -c Release -v quiet "${@:2}" 2>&1) || { echo "$log" >&2; status=1; }
  dotnet build-server shutdown --vbcscompiler >/dev/null || true
  return $status
}
