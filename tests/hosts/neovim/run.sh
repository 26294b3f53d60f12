# shellcheck shell=bash disable=SC2154
# Runs each script of this folder in a Neovim of its own, which has the modules as a plugin and no other
# set-up. A script passes unless it raises; one that needs the loop waits with `vim.wait`.
install_packages neovim
use_modules jit

mkdir -p "$work/data/nvim/site/pack/tests/start/a plugin"
cp -R "$modules" "$work/data/nvim/site/pack/tests/start/a plugin/lua"

runner='package.preload.host = loadfile(vim.env.support .. "/host.lua")
  local ok, failure = xpcall(dofile, debug.traceback, vim.env.script)
  if not ok then io.stderr:write(failure, "\n") end
  vim.cmd(ok and "quitall!" or "cquit")'
for script in "$here"/*.lua; do
  echo "${script##*/}"
  (cd "$work" && script=$script XDG_DATA_HOME=$work/data XDG_CACHE_HOME=$work/cache XDG_STATE_HOME=$work/state \
    timeout 120 nvim --headless -u NORC -i NONE -n -c "lua ${runner//$'\n'/}" </dev/null)
done
