//! Runs `reuse-ml tune` on the programs that lose, and measures them again.

use crate::figures::{self, Figures};
use crate::measure::{Runner, process};
use crate::variant::{ORIGINAL, REWRITTEN, Setting};
use crate::workshop::{self, REUSE_ML, Sources, Workshop};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use std::env;
use std::time::{Duration, Instant};

/// The target for the worst program after `tune`. A program above it is not tuned.
pub const GOOD_ENOUGH: f64 = 0.97;

const RUNS: u32 = 5;

/// A guess at how many comparisons tuning a small program takes, to know if there is time for it.
const COMPARISONS: u32 = 6;

/// Takes the worst first, and leaves out one that is not likely to be done by the deadline.
pub fn tune_losers(
    all: &mut [Figures],
    workshop: &mut Workshop,
    deadline: Instant,
    progress: &ProgressBar,
) -> Result<()> {
    let mut losers: Vec<_> =
        all.iter_mut().filter(|figures| figures.speed_up(REWRITTEN) < GOOD_ENOUGH).collect();
    losers.sort_by(|a, b| a.speed_up(REWRITTEN).total_cmp(&b.speed_up(REWRITTEN)));
    for figures in losers {
        let slowest = Duration::from_secs_f64(figures.seconds / figures.speed_up(REWRITTEN));
        if Instant::now() + slowest * 2 * RUNS * COMPARISONS < deadline {
            let name = &figures.program.name;
            progress.set_message(format!("Tuning {name}"));
            tune(figures, workshop).with_context(|| format!("cannot tune {name}"))?;
        }
    }
    Ok(())
}

fn tune(figures: &mut Figures, workshop: &mut Workshop) -> Result<()> {
    let program = figures.program;
    let sources = Sources::read(program.files()?)?;
    let (folder, workload) = (workshop.write(&sources)?, figures::workload(&program.arguments));
    let runs = RUNS.to_string();
    let arguments =
        ["tune", ".", "--runs", &runs, "--"].into_iter().chain(workload.command.iter().map(String::as_str));
    let bin = workshop::compiler_folder(Setting::Stock.compiler())?;
    let path = format!("{}:{}", bin.display(), env::var("PATH")?);
    let command = duct::cmd(REUSE_ML, arguments).dir(&folder).env("PATH", path);
    process::tool("reuse-ml tune", &command.env_remove("OCAMLLIB").env_remove("OCAMLRUNPARAM"))?;

    let tuned = workshop::rewrite_folder(&folder, &sources, &[])?;
    let versions =
        [&workshop.version(program, ORIGINAL)?, &workshop.build("tuned".into(), tuned, Setting::Stock)?];
    figures.tuned = figures::speed_ups(&mut Runner::new(&workload), &versions)?.1.pop();
    Ok(())
}
