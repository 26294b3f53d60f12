# shellcheck shell=bash disable=SC2154
# Prosody's XML libraries by themselves, then the server with two clients.
install_packages lua5.4 lua-bitop lua-filesystem lua-sec lua-socket libicu72 libssl3 python3-slixmpp
use_server prosody
use_modules 5.4
export LUA_PATH="$modules/?.lua;;" LUA_CPATH="$modules/?.so;;"

echo streams.lua
LUA_PATH="$root/usr/lib/prosody/?.lua;$support/?.lua;lxp/?.lua;$LUA_PATH" \
  LUA_CPATH="$root/usr/lib/prosody/?.so;$LUA_CPATH" lua5.4 "$here/streams.lua"

# Debian's launcher names the folders of an installed Prosody.
sed -E "/^CFG_(SOURCE|PLUGIN)DIR=/s|/usr|$root/usr|; /^CFG_(CONFIG|DATA)DIR=/s|=.*|='$work'|" \
  "$root/usr/bin/prosody" >"$work/prosody"
configure "$here/prosody.cfg" >"$work/prosody.cfg.lua"
mkdir "$work/certs"
serve lua5.4 "$work/prosody" -F

echo clients.py
timeout 120 /usr/bin/python3 -B "$here/clients.py" "$port"
grep -qF "$modules/lxp.so" "/proc/$server/maps" || fail "Prosody has not loaded our lxp"
if grep 'liblua.*-expat' "/proc/$server/maps"; then fail "Prosody has loaded LuaExpat"; fi
if grep -P '\terror\t' "$work/log"; then fail "Prosody has logged an error"; fi
