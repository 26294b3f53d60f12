//! The libraries that every machine of each system has.

use crate::dist::platform::System;

const GLIBC: &str = "libc.so.6 libdl.so.2 libm.so.6 libpthread.so.0 libresolv.so.2 librt.so.1 libutil.so.1 \
    ld-linux.so.2 ld-linux-x86-64.so.2 ld-linux-aarch64.so.1 ld-linux-armhf.so.3";

/// Windows 10's, in lower case.
const WINDOWS: &str = "advapi32 bcrypt bcryptprimitives cfgmgr32 combase comctl32 comdlg32 crypt32 dbghelp dnsapi \
    gdi32 iphlpapi kernel32 msvcrt mswsock ncrypt netapi32 ntdll ole32 oleaut32 pdh powrprof propsys psapi rpcrt4 \
    secur32 setupapi shell32 shlwapi ucrtbase user32 userenv version winhttp wininet winmm ws2_32";

pub fn is_the_systems(library: &str, system: System) -> bool {
    let among = |names: &str, name| names.split(' ').any(|known| known == name);
    match system {
        System::Glibc => among(GLIBC, library),
        System::Musl => library == "libc.so" || library.starts_with("libc.musl-"),
        System::MacOs => {
            library.starts_with("/usr/lib/") || library.starts_with("/System/Library/")
        }
        System::Windows => {
            let library = library.to_ascii_lowercase();
            let stem = library.strip_suffix(".dll").unwrap_or(&library);
            stem.starts_with("api-ms-win-") || among(WINDOWS, stem)
        }
    }
}
