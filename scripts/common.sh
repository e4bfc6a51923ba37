# shellcheck shell=bash
# What the scripts share. They source this file.

root=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)

# Builds the three programs into build/bin, and their manuals. A new build/ leaves the tests out,
# so it needs none of their packages.
build_programs() {
  [[ -f $root/build/build.ninja ]] || configure release -DLINKLAB_TESTS=OFF
  cmake --build "$root/build" --parallel "$cores" --target linklab_manuals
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
