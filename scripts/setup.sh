# Shared by scripts/start and scripts/test, which source it from the top of the checkout.
# PYTHON chooses the interpreter, and VENV the folder of the environment.

PYTHON=${PYTHON:-python3}
VENV=${VENV:-.venv}

# On Debian and Ubuntu: install Qt's libraries and the packages given, or print how to.
system_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() wanted=(
    "$@" libgl1-mesa-dri libglx-mesa0 libgl1 libegl1 libdbus-1-3 libfontconfig1 fonts-dejavu-core
    libglib2.0-0 libx11-xcb1 libxkbcommon-x11-0
    libxcb-{cursor0,glx0,icccm4,image0,keysyms1,randr0,render-util0,shape0,sync1,xfixes0,xinerama0}
  )
  "$PYTHON" -c 'import ensurepip' 2>/dev/null || wanted+=(python3-venv)
  for package in "${wanted[@]}"; do
    # Newer releases add t64 to some names.
    [[ $(dpkg-query -W -f='${Status}' "$package" "${package}t64" 2>/dev/null) == *"ok installed"* ]] ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  local as_root=()
  if [ "$(id -u)" != 0 ]; then
    if ! sudo -n true 2>/dev/null; then
      echo "Some system packages are missing. Run this line, then try again:" >&2
      echo "  sudo apt-get update && sudo apt-get install -y ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo -n)
  fi
  echo "Installing system packages: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Make the environment, put it on the PATH, and pass the arguments to pip install.
python_packages() {
  [ -x "$VENV/bin/pip" ] || "$PYTHON" -m venv "$VENV"
  PATH="$(cd "$VENV/bin" && pwd):$PATH"
  echo "Installing Python packages into $VENV. The first time, this takes a few minutes."
  python -m pip install --quiet --disable-pip-version-check --no-compile "$@"
}
