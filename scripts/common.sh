# shellcheck shell=bash
# What the scripts share. They source this file.

root=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)

# install_packages GROUP... runs scripts/setup, and enters the conda environment if that is where they are.
install_packages() {
  "$root/scripts/setup" "$@" || return
  [[ ! -d $root/.cache/conda ]] || enter_conda "$(readlink "$root/.cache/conda")"
}

# What `conda activate` does, without the shell functions that it needs.
enter_conda() {
  local hook
  export CONDA_PREFIX=$1 CMAKE_PREFIX_PATH=$1 PATH=$1/bin:$PATH
  set +u
  for hook in "$1"/etc/conda/activate.d/*.sh; do
    # shellcheck source=/dev/null
    [[ ! -f $hook ]] || source "$hook"
  done
  set -u
}

# Builds the three programs into build/bin, and their manuals. A new build/ leaves the tests out,
# so it needs none of their packages.
build_programs() {
  [[ -f $root/build/build.ninja ]] || configure release -DLINKLAB_TESTS=OFF
  cmake --build "$root/build" --parallel "$cores" --target linklab_manuals
}

# install_tool FOLDER PACKAGE puts a program that Debian 12 lacks into a folder of its own, from conda-forge.
install_tool() {
  local program
  [[ ! -x $1/bin/${2%%=*} ]] || return 0
  if ! program=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "found no micromamba, mamba or conda to fetch $2; put one of them on the PATH" >&2
    return 1
  fi
  "$program" create --quiet --yes --prefix "$1" --override-channels --channel conda-forge "$2" >/dev/null
}

# Installs the JavaScript tools of package.json, unless they are up to date.
install_node_tools() {
  [[ $root/node_modules/.package-lock.json -nt $root/package-lock.json ]] || (cd "$root" && npm ci --loglevel=error)
}

# configure PRESET [CMAKE_OPTION...]
configure() {
  cmake -S "$root" --log-level=WARNING --preset "$@" >/dev/null
}

# step TITLE COMMAND... runs the command, says how long it took, and returns its status.
step() {
  local title=$1 start=$SECONDS status=0 verdict=passed
  shift
  echo "==> $title"
  "$@" || status=$?
  ((status == 0)) || verdict=FAILED
  echo "==> $title: $verdict in $((SECONDS - start)) s"
  return "$status"
}
