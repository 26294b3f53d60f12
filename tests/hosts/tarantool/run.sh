# shellcheck shell=bash disable=SC2154
# Runs each script of this folder in a Tarantool of its own. None calls `box.cfg`, so nothing listens.
install_packages libcurl4 libgomp1 libicu72 libreadline8 libssl3 libunwind8 libyaml-0-2 libzstd1
use_server tarantool
use_modules jit

for script in "$here"/*.lua; do
  echo "${script##*/}"
  (cd "$work" && LUA_PATH="$modules/?.lua;$support/?.lua;;" LUA_CPATH="$modules/?.so;;" \
    timeout 120 "$root/usr/bin/tarantool" "$script" </dev/null)
done
