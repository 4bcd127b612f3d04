//! `report`: writes the page, whole or not at all, and never over a source.

use super::folder_of;
use crate::cli::commands::{to_stdout, with_any_outcome};
use crate::cli::{Settings, compiler};
use crate::pipeline::Input;
use crate::project::Extent;
use crate::report::{self, Explanation, Hotspots};
use anyhow::{Context, Result, anyhow, ensure};
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// A build would read a new file with such an extension or name.
const SOURCE_EXTENSIONS: [&str; 4] = ["ml", "mli", "mll", "mly"];
const SOURCE_NAMES: [&str; 4] = ["dune", "dune-project", "dune-workspace", "reuse-ml.yaml"];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml report .                  # into reuse-report.html
  reuse-ml report src -o reuse.html
  reuse-ml hotspots . --format json > hot.json && reuse-ml report . --hotspots hot.json")]
pub struct Arguments {
    /// A folder of OCaml sources, or one file
    path: PathBuf,
    /// Where the page goes, or `-` for standard output
    #[arg(short, long, value_name = "FILE", default_value = "reuse-report.html")]
    output: PathBuf,
    /// What `hotspots --format json` printed; the page then opens on the costliest sites
    #[arg(long, value_name = "FILE")]
    hotspots: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Arguments { path, output, hotspots, settings }: Arguments) -> Result<ExitCode> {
    let mut hotspots = hotspots.as_deref().map(read_hotspots).transpose()?;
    let (project, options) = compiler::load(&settings, &path, Extent::All)?;
    let (input, is_file) = (project.input, output != Path::new("-"));
    if is_file {
        check_destination(&input, &output).with_context(|| format!("will not write {}", output.display()))?;
    }
    with_any_outcome(
        &input,
        &options,
        &settings,
        |_| true,
        |outcome| {
            // `.` and `..` would make a poor title.
            let real = path.canonicalize().ok().filter(|_| path.file_name().is_none());
            let title = real.as_deref().and_then(Path::file_name).map_or(&*path, Path::new);
            let explanation = Explanation::of(outcome, title);
            if let Some(hotspots) = &mut hotspots {
                hotspots.judge(outcome, &explanation, &project.root);
                if !hotspots.sites.is_empty()
                    && hotspots.sites.iter().all(|site| site.judgement.anchor.is_none())
                {
                    eprintln!(
                        "Warning: no measured site is in {}; give the path that `hotspots` had",
                        path.display()
                    );
                }
            }
            let page = report::page(outcome, &explanation, hotspots.as_ref());
            if !is_file {
                return to_stdout(|stdout| stdout.write_all(page.as_bytes()));
            }
            replace(&output, &page).with_context(|| format!("cannot write {}", output.display()))?;
            to_stdout(|stdout| write!(stdout, "{}: {}", output.display(), report::summary(outcome)))
        },
    )
}

fn read_hotspots(path: &Path) -> Result<Hotspots> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Hotspots::from_json(&bytes).map_err(|why| {
        anyhow!("{} is not what `reuse-ml hotspots --format json` prints: {why}", path.display())
    })
}

fn check_destination(input: &Input, output: &Path) -> Result<()> {
    let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
    ensure!(
        !SOURCE_EXTENSIONS.iter().any(|source| extension == *source)
            && !SOURCE_NAMES.iter().any(|source| output.ends_with(source)),
        "that is the name of a source file; choose one that ends in .html"
    );
    let Ok(existing) = fs::symlink_metadata(output) else { return Ok(()) };
    ensure!(
        !existing.is_dir(),
        "it is a folder; name a file, such as {}",
        output.join("reuse.html").display()
    );
    ensure!(existing.is_file(), "it is a link or a device; name a plain file, or `-` for standard output");
    let real = output.canonicalize()?;
    let is_source =
        input.files.iter().any(|file| file.path.canonicalize().is_ok_and(|source| source == real));
    ensure!(!is_source, "a source file links to it");
    let mut start = Vec::new();
    fs::File::open(output)?.take(report::PAGE_START.len() as u64).read_to_end(&mut start)?;
    ensure!(
        extension == "html"
            || extension == "htm"
            || start.is_empty()
            || start == report::PAGE_START.as_bytes(),
        "it exists and is not a page; choose a name that ends in .html"
    );
    Ok(())
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    // Made as any new file is, and not for its owner alone.
    let mut file = tempfile::Builder::new().make_in(folder_of(path), |path| fs::File::create_new(path))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
