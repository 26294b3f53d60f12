//! Turns each block of code in the guides into a test. See `main.rs`.

use std::path::Path;
use std::{env, fs};

fn main() {
    let (mut tests, mut modules) = (String::new(), String::new());
    for guide in ["modules", "recipes", "waiting", "embedding"] {
        let path = format!("../../docs/{guide}.md");
        println!("cargo::rerun-if-changed={path}");
        // `cargo package` builds this crate away from the docs. Only the test may fail without them.
        let Ok(text) = fs::read_to_string(&path) else {
            tests += &format!("compile_error!(\"cannot read {path}\");\n");
            continue;
        };
        let mut lines = (1..).zip(text.lines());
        while let Some((number, fence)) = lines.find(|(_, line)| line.starts_with("```")) {
            let block = lines.by_ref().take_while(|(_, line)| *line != "```");
            let code: String = block.flat_map(|(_, line)| [line, "\n"]).collect();
            let name = format!("{guide}_line_{number}");
            let module = code
                .split_once("\npub mod ")
                .and_then(|(_, rest)| rest.split(' ').next());
            tests += &match (&fence[3..], module) {
                ("lua", _) => format!("#[test] fn {name}() {{ run_lua({code:?}); }}\n"),
                ("rust", _) if code.starts_with("// ") => {
                    format!("#[test] fn {name}() {{ check_excerpt({code:?}); }}\n")
                }
                ("rust", Some(module)) => {
                    modules += &format!("{name}::{module}::MODULE, ");
                    format!("mod {name} {{ {code} }}\n")
                }
                ("rust", None) => {
                    format!("mod {name} {{ {code} #[test] fn runs() {{ main().unwrap(); }} }}\n")
                }
                _ => continue,
            };
        }
    }
    tests += &format!(
        "const MODULES: &[perilune::Module] = &[{modules} checksum::MODULE, dir::MODULE];"
    );
    fs::write(
        Path::new(&env::var_os("OUT_DIR").unwrap()).join("blocks.rs"),
        tests,
    )
    .unwrap();
}
