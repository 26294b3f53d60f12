# shellcheck shell=bash disable=SC2154,SC2034
# Posts a feed of 2 MB to each script of this folder, before and after a reload. A script passes unless it raises.
install_packages luajit libpcre3 libpcre2-8-0 libssl3
use_server nginx libnginx-mod-http-lua libnginx-mod-http-ndk lua-resty-core lua-resty-lrucache libluajit2-5.1-2
use_modules jit

luajit -e "io.write(dofile(os.getenv('support') .. '/host.lua').feed(10000))" >"$work/body"
[ "$(wc -c <"$work/body")" -ge 2000000 ] || fail "the body is too short"
user="$(id -un) $(id -gn)"
configure "$here/nginx.conf" >"$work/nginx.conf"
libraries=("$root"/usr/lib/*-linux-*)
LD_LIBRARY_PATH=${libraries[0]} serve "$root/usr/sbin/nginx" -p "$work" -c nginx.conf -e stderr

run_scripts() {
  for script in "$here"/*.lua; do
    echo "${script##*/}"
    # The rate makes the reader wait, and so yield.
    answer=$(request "${script##*/}" --data-binary "@$work/body" --header Expect: --limit-rate 10M)
    [ "$answer" = passed ] || fail "$answer"
  done
}
has_new_worker() {
  [ "$(request worker)" != "$worker" ] && ! kill -0 "$worker" 2>/dev/null
}

run_scripts
worker=$(request worker)
echo reload
kill -HUP "$server"
eventually has_new_worker
run_scripts
if grep -E '\[(emerg|crit|error)\]|exited on signal' "$work/log"; then fail "nginx has logged an error"; fi
