//! Real libraries, from the C compiler, that each break one rule.

use super::*;

#[test]
fn each_system_has_its_own_libraries() {
    for (system, has, lacks) in [
        (System::Glibc, "libm.so.6", "libz.so.1"),
        (System::Glibc, "ld-linux-armhf.so.3", "libstdc++.so.6"),
        (System::Musl, "libc.so", "libc.so.6"),
        (
            System::MacOs,
            "/usr/lib/libiconv.2.dylib",
            "/opt/homebrew/lib/libz.dylib",
        ),
        (
            System::MacOs,
            "/System/Library/Frameworks/Security",
            "@rpath/libunwind.dylib",
        ),
        (System::Windows, "KERNEL32.dll", "VCRUNTIME140.dll"),
        (
            System::Windows,
            "api-ms-win-crt-heap-l1-1-0.dll",
            "lua54.dll",
        ),
    ] {
        assert!(policy::is_the_systems(has, system), "{has}");
        assert!(!policy::is_the_systems(lacks, system), "{lacks}");
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
#[test]
fn a_library_that_breaks_a_rule_is_refused_with_the_rule() {
    use std::fs;
    use std::process::Command;

    const MODULE: &str =
        "int lua_gettop(void *); int luaopen_a_b(void *state) { return lua_gettop(state); }\n";
    const HERE: &str = "x86_64-unknown-linux-gnu";
    let scratch = tempfile::tempdir().unwrap();
    let audit = |code: &str, flags: &[&str], triple, unwinder| {
        fs::write(scratch.path().join("a.c"), format!("{MODULE}{code}")).unwrap();
        let mut cc = Command::new("cc");
        cc.args(["-shared", "-fPIC", "-w", "a.c", "-o", "a.so"])
            .args(flags);
        assert!(cc.current_dir(&scratch).status().unwrap().success());
        let library = fs::read(scratch.path().join("a.so")).unwrap();
        let platform = Platform::named(triple).unwrap();
        check(&library, &["a.b".into()], platform, unwinder).map_err(|fault| fault.to_string())
    };
    let calls = |name| format!("int {name}(void); int f(void) {{ return {name}(); }}");
    let lua = "void lua_settop(void) {}";
    let hidden_lua = r#"const char *f(void) { return "attempt to compare two %s values"; }"#;
    let (unwinds, libgcc) = (&calls("_Unwind_GetLanguageSpecificData"), "-lgcc_s");

    assert_eq!(audit(&calls("getpid"), &[], HERE, Unwinder::Own), Ok(()));
    assert_eq!(audit(unwinds, &[libgcc], HERE, Unwinder::System), Ok(()));

    let own = |code: &str, flags: &[&str]| audit(code, flags, HERE, Unwinder::Own);
    let on = |triple| audit(&calls("getpid"), &[], triple, Unwinder::Own);
    let (newer, absent) = (&calls("getrandom"), &calls("nowhere"));
    for (outcome, message) in [
        (on("aarch64-unknown-linux-gnu"), "is Elf for X86_64"),
        (on("x86_64-apple-darwin"), "is Elf for X86_64"),
        (on("x86_64-unknown-linux-musl"), "needs libc.so.6"),
        (
            own("", &["-Dluaopen_a_b=luaopen_a"]),
            "does not export luaopen_a_b",
        ),
        (
            own("", &["-fvisibility=hidden"]),
            "does not export luaopen_a_b",
        ),
        (own(lua, &[]), "holds a Lua of its own"),
        (own(hidden_lua, &["-s"]), "holds a Lua of its own"),
        (own(newer, &[]), "needs getrandom of GLIBC_2.25"),
        (own(absent, &[]), "needs nowhere, which neither"),
        (own(unwinds, &[libgcc]), "needs libgcc_s.so.1"),
        (
            own("", &["-Wl,--no-as-needed", "-l:libanl.so.1"]),
            "needs libanl.so.1",
        ),
        (
            audit("", &[], HERE, Unwinder::System),
            "does not unwind with libgcc_s",
        ),
    ] {
        let fault = outcome.expect_err(message);
        assert!(fault.contains(message), "{message}: {fault}");
    }
    let platform = Platform::named(HERE).unwrap();
    let fault = check(b"no library at all", &[], platform, Unwinder::Own).unwrap_err();
    assert_eq!(fault.to_string(), "cannot read the library");
}
