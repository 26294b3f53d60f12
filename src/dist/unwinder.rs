//! How a Linux library unwinds its frames: for its own panics, and where a Lua error is an exception.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::platform::Platform;
use super::toolchain::zig_cc;

pub const LIBGCC: &str = "libgcc_s.so.1";

const FORWARD: &str = include_str!("forward.c");

/// What Rust's standard library, and C with cleanups, may call in libgcc_s.
const IN_LIBGCC: &str = "_Unwind_Backtrace _Unwind_DeleteException _Unwind_FindEnclosingFunction \
    _Unwind_ForcedUnwind _Unwind_GetCFA _Unwind_GetDataRelBase _Unwind_GetGR _Unwind_GetIP _Unwind_GetIPInfo \
    _Unwind_GetLanguageSpecificData _Unwind_GetRegionStart _Unwind_GetTextRelBase _Unwind_RaiseException \
    _Unwind_Resume _Unwind_Resume_or_Rethrow _Unwind_SetGR _Unwind_SetIP __gcc_personality_v0 \
    _Unwind_Complete _Unwind_VRS_Get _Unwind_VRS_Pop _Unwind_VRS_Set __gnu_unwind_frame \
    __aeabi_unwind_cpp_pr0 __aeabi_unwind_cpp_pr1 __aeabi_unwind_cpp_pr2";

#[derive(Clone, Copy, PartialEq)]
pub enum Unwinder {
    /// The program's if it has one, and else one that is linked in. See `forward.c`.
    Own,
    /// libgcc_s. LuaJIT raises its errors with GCC's unwinder, and a program that has that linked in
    /// does not export it.
    System,
}

impl Unwinder {
    /// The linker's arguments. They name a file that this builds in `folder`.
    pub fn link_args(self, platform: &Platform, folder: &Path) -> Result<Vec<String>> {
        let (file, wraps) = match self {
            Unwinder::Own => {
                let flags = ["-c", "-O2", "-g0", "-fPIC", "-funwind-tables"];
                let file = compile(FORWARD, &flags, platform, &folder.join("forward.o"))?;
                let wraps = forwarded().map(|name| format!("-Wl,-wrap,{name}"));
                (file, wraps.collect())
            }
            // Zig has no libgcc_s, so this has its name and symbols. In a file of that name zig would
            // know it, and put its own unwinder in its place.
            Unwinder::System => {
                let stub = |name| format!("void {name}(void) {{}}\n");
                let code: String = IN_LIBGCC.split(' ').map(stub).collect();
                let name = format!("-Wl,-soname,{LIBGCC}");
                let flags = ["-shared", "-nostdlib", "-w", &name];
                let file = compile(&code, &flags, platform, &folder.join("names.so"))?;
                (file, Vec::new())
            }
        };
        Ok([vec![file.display().to_string()], wraps].concat())
    }
}

pub fn is_in_libgcc(symbol: &str) -> bool {
    IN_LIBGCC.split(' ').any(|name| name == symbol)
}

fn forwarded() -> impl Iterator<Item = &'static str> {
    IN_LIBGCC
        .split(' ')
        .filter(|name| FORWARD.contains(&format!("EACH({name})")))
}

fn compile(code: &str, flags: &[&str], platform: &Platform, file: &Path) -> Result<PathBuf> {
    let source = file.with_extension("c");
    fs::create_dir_all(file.parent().unwrap_or(file))
        .and_then(|()| fs::write(&source, code))
        .with_context(|| format!("cannot write {}", source.display()))?;
    let abi = platform.triple.rsplit('-').next().unwrap_or_default();
    let target = format!("{}-linux-{abi}", platform.processor_name());
    let mut command = zig_cc();
    command.args(["-target", &target]).args(flags);
    let status = command.arg(source).arg("-o").arg(file).status();
    ensure!(
        status.context("cannot run zig")?.success(),
        "zig could not build {}; its message is above",
        file.display()
    );
    Ok(file.into())
}
