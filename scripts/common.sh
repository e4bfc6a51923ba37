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

# copy_sources FOLDER copies the files that git tracks or would track, with their times, so that a build there goes on.
copy_sources() {
  mkdir -p "$1"
  find "$1" -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf {} +
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar --create --directory "$root" --null --ignore-failed-read --files-from - | tar --extract --directory "$1"
}

# check_names KIND "KNOWN NAMES" NAME... ends the script at a name that is not known.
check_names() {
  local name
  for name in "${@:3}"; do
    [[ " $2 " != *" $name "* ]] || continue
    echo "${0##*/}: there is no $1 \"$name\"; the $1s are: $2" >&2
    exit 2
  done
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
