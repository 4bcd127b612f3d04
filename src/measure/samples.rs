//! The sources of the sampler, and what its reports mean. `probe/reuse_ml_sampler.ml` gives their format.

use super::probe::Sources;
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;

pub const SOURCES: Sources = [
    ("reuse_ml_sampler_stubs.c", include_str!("probe/reuse_ml_sampler_stubs.c")),
    ("reuse_ml_sampler.ml", include_str!("probe/reuse_ml_sampler.ml")),
];

pub const FOLDER_VARIABLE: &str = "REUSE_ML_SAMPLES";
pub const INTERVAL_VARIABLE: &str = "REUSE_ML_SAMPLES_INTERVAL";

/// In words.
pub const DEFAULT_INTERVAL: u64 = 10_000;
/// Any closer, the sampler's own blocks would fill the minor heap, and change what is promoted.
const CLOSEST_INTERVAL: u64 = 200;
/// A run is made again if it gave under a quarter of these samples in under so many seconds.
const WANTED_SAMPLES: u64 = 10_000;
const SHORT_SECONDS: f64 = 2.0;

/// What a traced run gives, over all its processes, domains and threads.
pub struct Samples {
    pub interval: u64,
    pub count: u64,
    pub frames: Vec<Frame>,
    pub stacks: Vec<(Stack, Words)>,
}

/// As the compiler recorded it. Both columns count from the start of the line.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Frame {
    pub line: u32,
    pub start: u32,
    pub end: u32,
    /// Such as `Stdlib__List.map`.
    pub function: String,
    pub file: String,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stack {
    /// Indices of frames, innermost first. A frame that repeats is given once.
    pub frames: Vec<usize>,
    /// Whether the first frame is the allocation, and not a call of code that has no locations.
    pub is_exact: bool,
    /// Its outer frames are missing.
    pub is_cut: bool,
    /// The block has one field, as a boxed float has.
    pub is_one_word: bool,
}

/// Estimates, headers included.
#[derive(Clone, Copy, Default)]
pub struct Words {
    pub allocated: f64,
    pub promoted: f64,
    /// Allocated in the major heap, as large blocks are.
    pub major: f64,
}

impl Frame {
    /// Its file's name does not tell, since a project may have a `list.ml` too.
    pub fn is_in_stdlib(&self) -> bool {
        ["Stdlib.", "Stdlib__", "Camlinternal", "Std_exit"]
            .iter()
            .any(|start| self.function.starts_with(start))
    }
}

impl Words {
    pub fn add(&mut self, other: Self, times: f64) {
        self.allocated += other.allocated * times;
        self.promoted += other.promoted * times;
        self.major += other.major * times;
    }
}

pub fn check_version(version: &str) -> Result<()> {
    let mut numbers = version.split(|c: char| !c.is_ascii_digit()).map(str::parse::<u32>);
    let (Some(Ok(major)), Some(Ok(minor))) = (numbers.next(), numbers.next()) else { return Ok(()) };
    let others = "Use OCaml 4.13, 4.14, or 5.3 or later";
    ensure!((major, minor) >= (4, 13), "OCaml {version} is too old for `hotspots`. {others}");
    ensure!(
        !((5, 0)..(5, 3)).contains(&(major, minor)),
        "`hotspots` needs Gc.Memprof, which OCaml 5.0 to 5.2 lack, and ocamlopt is {version}. \
         {others}; `profile` works with this one"
    );
    Ok(())
}

#[derive(Default)]
struct Reader {
    count: u64,
    frames: Vec<Frame>,
    indices: HashMap<Frame, usize>,
    stacks: BTreeMap<Stack, Words>,
    /// Those that were cut before they left Stdlib.
    lost: BTreeMap<Stack, Words>,
    /// For those that were followed out of it, how many lost ones each stands for.
    found: BTreeMap<Stack, f64>,
}

impl Samples {
    /// None if no process was traced.
    pub fn read(folder: &Path, interval: u64) -> Result<Option<Self>> {
        let (mut reader, mut any) = (Reader::default(), false);
        for report in fs::read_dir(folder)? {
            let mut entries = HashMap::new();
            for line in BufReader::new(File::open(report?.path())?).split(b'\n') {
                let line = line?;
                let line = String::from_utf8_lossy(&line);
                let read = reader.line(&line, &mut entries, interval as f64);
                read.with_context(|| format!("the sampler reported `{line}`"))?;
            }
            any = true;
        }
        reader.share_out_lost();
        let Reader { count, frames, stacks, .. } = reader;
        Ok(any.then(|| Self { interval, count, frames, stacks: stacks.into_iter().collect() }))
    }

    /// For a second run, if the first was short and gave few samples.
    pub fn closer_interval(&self, seconds: f64) -> Option<u64> {
        let closer = (self.count * self.interval / WANTED_SAMPLES).max(CLOSEST_INTERVAL);
        (self.count < WANTED_SAMPLES / 4 && seconds < SHORT_SECONDS).then_some(closer)
    }
}

impl Reader {
    fn line(&mut self, line: &str, entries: &mut HashMap<String, Vec<usize>>, interval: f64) -> Option<()> {
        let (event, rest) = line.split_once(' ')?;
        if event == "f" {
            let fields: Vec<_> = rest.split('\t').collect();
            let frames = fields[1..].chunks(5).filter_map(|fields| self.frame(fields)).collect();
            entries.insert(fields[0].into(), frames);
            return Some(());
        }
        let mut fields = rest.split(' ');
        let (count, size, reach) = (fields.next()?.parse::<u32>().ok()?, fields.next()?, fields.next()?);
        let stack: Vec<_> = fields.map(|entry| entries.get(entry)).collect::<Option<_>>()?;
        let stack = Stack {
            is_exact: stack.first().is_some_and(|frames| !frames.is_empty()),
            frames: stack.into_iter().flatten().copied().collect(),
            is_cut: reach != "whole",
            is_one_word: size == "1",
        };
        let words = f64::from(count) * interval;
        let words = match event {
            "a" => Words { allocated: words, ..Words::default() },
            "m" => Words { allocated: words, major: words, ..Words::default() },
            "p" => Words { promoted: words, ..Words::default() },
            _ => return None,
        };
        if event != "p" {
            self.count += u64::from(count);
            if let Ok(others) = reach.parse::<f64>() {
                *self.found.entry(stack.clone()).or_default() += others * f64::from(count);
            }
        }
        let table = if reach == "lost" { &mut self.lost } else { &mut self.stacks };
        table.entry(stack).or_default().add(words, 1.0);
        Some(())
    }

    fn frame(&mut self, fields: &[&str]) -> Option<usize> {
        let &[line, start, end, function, file] = fields else { return None };
        let [line, start, end] = [line, start, end].map(|number| number.parse().ok());
        let frame =
            Frame { line: line?, start: start?, end: end?, function: function.into(), file: file.into() };
        Some(*self.indices.entry(frame).or_insert_with_key(|frame| {
            self.frames.push(frame.clone());
            self.frames.len() - 1
        }))
    }

    /// Gives the words of each lost stack to the found ones that allocate in the same function.
    fn share_out_lost(&mut self) {
        let function = |stack: &Stack| stack.frames.first().map(|&frame| &self.frames[frame].function);
        for (lost, words) in std::mem::take(&mut self.lost) {
            let heirs = self.found.iter().filter(|(stack, _)| function(stack) == function(&lost));
            // If only shallow ones were found, they are still the best guess.
            let heirs: Vec<_> = heirs.map(|(stack, others)| (stack, others.max(1e-9))).collect();
            let total: f64 = heirs.iter().map(|heir| heir.1).sum();
            for &(stack, others) in &heirs {
                self.stacks.entry(stack.clone()).or_default().add(words, others / total);
            }
            if heirs.is_empty() {
                self.stacks.entry(lost).or_default().add(words, 1.0);
            }
        }
    }
}
