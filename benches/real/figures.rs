//! Measures all the versions of one program. Every run is held to the original's output.

use crate::measure::{Estimate, Runner, Version, speed_ups};
use crate::meters;
use crate::program::Program;
use crate::workshop::{Tuning, Workshop, under};
use anyhow::Result;
use std::ffi::OsStr;
use std::path::PathBuf;

/// In the order of [`Figures::others`].
pub const VERSIONS: [&str; 4] = ["untuned", "tuned", "flambda `-O3`", "best GC settings"];

const ROUNDS: usize = 15;

/// The best of these is picked in rounds of its own, so that its luck there is not reported as a gain.
const COLLECTOR_SETTINGS: [&str; 4] = ["o=200", "s=1M,o=200", "s=4M,o=200", "s=32M,o=400"];
const COLLECTOR_ROUNDS: usize = 5;

pub struct Figures {
    pub name: String,
    /// The original's processor time.
    pub seconds: f64,
    pub original: Costs,
    /// With the speed-up over the original.
    pub others: Vec<(Costs, Estimate)>,
    pub collector_settings: String,
    pub functions_chosen: usize,
    pub tuning: Tuning,
}

pub struct Costs {
    pub words: u64,
    pub promoted_words: u64,
    pub instructions: u64,
    pub peak_bytes: u64,
    pub code_bytes: u64,
}

impl Figures {
    pub fn measure(program: &Program, workshop: &Workshop) -> Result<Self> {
        let mut runner = Runner::new(&program.workload);
        let original = workshop.original(program)?;
        let original_costs = Costs::measure(program, &mut runner, &original)?;
        let collector_settings =
            program.once("trying the collector's settings", &executable(&original), || {
                best_settings(&mut runner, &original)
            })?;
        let untuned = workshop.untuned(program)?;
        let (tuned, tuning) = workshop.tuned(program)?;
        let others = [untuned, tuned, workshop.flambda(program)?, under(&original, &collector_settings)];
        let costs = others.iter().map(|version| Costs::measure(program, &mut runner, version));
        let costs: Vec<_> = costs.collect::<Result<_>>()?;

        program.announce("timing");
        let (seconds, speed_ups) = race(&mut runner, &original, &others, ROUNDS)?;
        Ok(Self {
            name: program.name.clone(),
            seconds,
            original: original_costs,
            others: costs.into_iter().zip(speed_ups).collect(),
            collector_settings,
            functions_chosen: tuning.functions_chosen()?,
            tuning,
        })
    }
}

impl Costs {
    fn measure(program: &Program, runner: &mut Runner, version: &Version) -> Result<Self> {
        let counts = runner.count(version)?;
        let settings = &version.built.environment[OsStr::new("OCAMLRUNPARAM")];
        let step = format!("counting instructions {}", settings.display());
        Ok(Self {
            words: counts.allocated_words,
            promoted_words: counts.promoted_words,
            instructions: program
                .once(step.trim_end(), &executable(version), || meters::instructions(runner, version))?,
            peak_bytes: meters::peak_bytes(runner, version)?,
            code_bytes: meters::code_bytes(version)?,
        })
    }
}

fn best_settings(runner: &mut Runner, original: &Version) -> Result<String> {
    let versions = COLLECTOR_SETTINGS.map(|settings| under(original, settings));
    let (_, speed_ups) = race(runner, original, &versions, COLLECTOR_ROUNDS)?;
    let best = COLLECTOR_SETTINGS.into_iter().zip(speed_ups).max_by(|a, b| a.1.median.total_cmp(&b.1.median));
    Ok(best.map_or("", |(settings, _)| settings).into())
}

/// The original's processor time, and the speed-up of each other version over it in the same round.
fn race(
    runner: &mut Runner,
    original: &Version,
    others: &[Version],
    rounds: usize,
) -> Result<(f64, Vec<Estimate>)> {
    let times = runner.time(&Vec::from_iter([original].into_iter().chain(others)), rounds, || ())?;
    let seconds = Estimate::of(times[0].iter().map(|times| times.processor)).median;
    Ok((seconds, times[1..].iter().map(|own| Estimate::of(speed_ups(&times[0], own))).collect()))
}

fn executable(version: &Version) -> PathBuf {
    version.built.folder.join(&version.built.executables[0])
}
