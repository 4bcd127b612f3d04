//! The embedded patches, one for each supported series of OCaml.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::{fs, io};

pub struct Patch {
    /// The major and minor version.
    series: &'static str,
    diff: &'static str,
}

static PATCHES: &[Patch] = &[
    Patch { series: "4.13", diff: include_str!("../../ocaml-runtime-patch/4.13.patch") },
    Patch { series: "4.14", diff: include_str!("../../ocaml-runtime-patch/4.14.patch") },
    Patch { series: "5.3", diff: include_str!("../../ocaml-runtime-patch/5.3.patch") },
];

impl Patch {
    /// The patch for a full version, such as `5.3.0` or `5.3.1+dev0`.
    pub fn for_version(version: &str) -> Result<&'static Self> {
        let found = PATCHES.iter().find(|patch| {
            let rest = version.strip_prefix(patch.series);
            rest.is_some_and(|rest| rest.starts_with('.'))
        });
        found.with_context(|| {
            let supported: Vec<_> = PATCHES.iter().map(|patch| patch.series).collect();
            format!("OCaml {version} is not supported: there is a patch for {}", supported.join(", "))
        })
    }

    /// Patches the source in `tree`. Every line of context has to match.
    pub fn apply(&self, tree: &Path) -> Result<()> {
        let output = duct::cmd!("patch", "-p1", "--force", "--fuzz=0", "--silent")
            .dir(tree)
            .stdin_bytes(self.diff)
            .stderr_to_stdout()
            .stdout_capture()
            .unchecked()
            .run()
            .context("cannot run `patch`; is it installed?")?;
        let complaints = String::from_utf8_lossy(&output.stdout);
        ensure!(
            output.status.success(),
            "the patch for OCaml {} does not apply: the source is incomplete, modified or \
             patched already\n{}",
            self.series,
            complaints.lines().take(10).collect::<Vec<_>>().join("\n")
        );
        Ok(())
    }

    /// Leaves a copy in an installation, which tells it from a stock or an outdated one.
    pub fn record(&self, prefix: &Path) -> io::Result<()> {
        let folder = prefix.join("share/reuse-ml");
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("applied.patch"), self.diff)
    }
}
