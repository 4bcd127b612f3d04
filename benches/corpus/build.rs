//! Rewrites a program, and compiles its three versions.

use crate::manifest::Program;
use crate::{ROOT, Versions};
use anyhow::{Context, Result, ensure};
use duct::{Expression, cmd};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Compilers {
    stock: PathBuf,
    patched: PathBuf,
}

impl Compilers {
    /// Finds both in the cache, building them if they are missing.
    pub fn find() -> Result<Self> {
        let ocamlopt = |name| {
            let bin = cmd!(format!("{ROOT}/scripts/compiler"), name).read();
            bin.map(|bin| Path::new(&bin).join("ocamlopt"))
                .with_context(|| format!("cannot get the compiler {name}"))
        };
        Ok(Self { stock: ocamlopt("5.3")?, patched: ocamlopt("5.3-patched")? })
    }

    /// Makes the executables in `folder`.
    pub fn build(&self, program: &Program, folder: &Path) -> Result<Versions<PathBuf>> {
        let file = format!("{}.ml", program.name);
        let (original, rewritten) = (folder.join("original"), folder.join("rewritten"));
        fs::create_dir(&original)?;
        fs::copy(program.source(), original.join(&file))?;
        let reuse_ml = env!("CARGO_BIN_EXE_reuse-ml");
        run_quietly(cmd!(reuse_ml, "rewrite", &original, "-o", &rewritten))?;

        // The names are of one length, so that `Sys.argv` takes as many words in each.
        let compile = |ocamlopt: &Path, sources: &Path, name: &str| {
            let executable = folder.join(name);
            run_quietly(cmd!(ocamlopt, &file, "-o", &executable).dir(sources)).map(|()| executable)
        };
        Ok(Versions {
            original: compile(&self.stock, &original, "o.exe")?,
            rewritten: compile(&self.stock, &rewritten, "r.exe")?,
            patched: compile(&self.patched, &rewritten, "p.exe")?,
        })
    }
}

/// Shows the command's output only if it fails.
fn run_quietly(command: Expression) -> Result<()> {
    let output = command.stderr_to_stdout().stdout_capture().unchecked().run()?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stdout));
    Ok(())
}
