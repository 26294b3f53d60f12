# shellcheck shell=bash disable=SC2154
# Makes 40 requests at once, so that HAProxy switches between requests inside their callbacks.
install_packages liblua5.3-0 libopentracing-c-wrapper0 libpcre2-8-0 libssl3 libsystemd0
use_server haproxy
use_modules 5.3

configure "$here/haproxy.cfg" >"$work/haproxy.cfg"
serve "$root/usr/sbin/haproxy" -db -f "$work/haproxy.cfg"

request 'parse?[1-40]' --parallel --parallel-immediate --no-progress-meter >"$work/answers"
[ "$(grep -c '^passed' "$work/answers")" = 40 ] || fail "$(sort -u "$work/answers")"
switched=$(grep -c switched "$work/answers") || fail "no request was interrupted inside a callback"
echo "$switched of 40 requests found a shared upvalue changed by another"
