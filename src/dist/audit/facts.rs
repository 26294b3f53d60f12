//! What a library offers and asks for, in the same terms for ELF, Mach-O and PE.

use object::{Architecture, BinaryFormat, File, ImportFlags, NameOrOrdinal, Object, Result};

pub struct Facts {
    pub format: BinaryFormat,
    pub processor: Architecture,
    pub exports: Vec<String>,
    pub imports: Vec<Import>,
    pub libraries: Vec<String>,
}

pub struct Import {
    pub name: String,
    /// Such as `GLIBC_2.34`.
    pub version: Option<String>,
    /// The library loads without it.
    pub is_weak: bool,
}

impl Facts {
    pub fn read(library: &[u8]) -> Result<Self> {
        let file = File::parse(library)?;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let in_c = |name: &[u8]| match name {
            [b'_', rest @ ..] if file.format() == BinaryFormat::MachO => text(rest),
            _ => text(name),
        };
        let named = |name: NameOrOrdinal<&[u8]>| in_c(name.name().unwrap_or_default());
        let imports = file.imports()?.map(|import| {
            let import = import?;
            Ok(Import {
                name: named(import.name()),
                version: match import.flags() {
                    ImportFlags::Elf { version, .. } => version.map(text),
                    _ => None,
                },
                is_weak: import.is_weak(),
            })
        });
        let exports = file.exports()?.map(|export| Ok(named(export?.name())));
        let libraries = file.import_libraries()?;
        let libraries = libraries.map(|library| Ok(text(library?.name())));
        Ok(Facts {
            format: file.format(),
            processor: file.architecture(),
            exports: exports.collect::<Result<_>>()?,
            imports: imports.collect::<Result<_>>()?,
            libraries: libraries.collect::<Result<_>>()?,
        })
    }
}
