//! Runs the user's command on built versions, and holds them all to the output of the first run.

use super::probe::{self, Counts, LiveWords};
use super::process::{self, Finished, Times};
use super::samples::{self, Samples};
use super::{Built, Failure, Recipe, targets};
use anyhow::{Context, Result, anyhow, bail, ensure};
use duct::Expression;
use std::os::unix::process::CommandExt;
use std::path::{self, Path, PathBuf};
use std::time::Duration;
use std::{env, fs, iter};

/// Stands in a command for the one executable that was built.
const EXECUTABLE: &str = "{}";

/// Where dune puts what it builds.
const DUNE_OUTPUT: &str = "_build/default";

#[derive(Clone)]
pub struct Workload {
    /// Run in a version's folder. If empty, it is the one executable.
    pub command: Vec<String>,
    pub input: Option<PathBuf>,
    pub timeout: Duration,
    pub compare_output: bool,
}

#[derive(Clone)]
pub struct Version {
    /// As in "the original version".
    pub name: String,
    pub built: Built,
}

/// The runs of one workload.
pub struct Runner<'w> {
    workload: &'w Workload,
    /// The name of the version that ran first, and what it printed.
    expected: Option<(String, Vec<u8>)>,
}

impl Workload {
    /// Refuses a command that can't work, as far as that shows before the project in `folder` is built.
    pub fn check(&self, recipe: &Recipe, folder: &Path) -> Result<()> {
        let sure = recipe.sure_executables(folder);
        let made = format!("The build makes {}", names(&sure));
        let names_none = self.command.is_empty() || self.command.iter().any(|word| has_placeholder(word));
        ensure!(sure.len() < 2 || !names_none, "name the executable to run after `--`. {made}");
        let Some(word) = self.command.first().filter(|word| !has_placeholder(word)) else { return Ok(()) };
        let program = Path::new(word);
        let is_file = [folder.join(program), program.into()].iter().any(|path| path.is_file());
        let path = env::var_os("PATH").unwrap_or_default();
        let is_found = match word.contains('/') {
            true => is_file,
            false => env::split_paths(&path).any(|bin| bin.join(program).is_file()),
        };
        let may_be_made = match recipe {
            Recipe::Ocamlopt { executable, .. } => program.ends_with(executable),
            Recipe::Dune => sure.is_empty() || word.contains("_build/") || targets::may_make(folder, program),
            Recipe::Shell(_) => true,
        };
        ensure!(is_found || may_be_made, "cannot run `{word}`: there is no such program. {made}");
        Ok(())
    }
}

impl<'w> Runner<'w> {
    pub fn new(workload: &'w Workload) -> Self {
        Self { workload, expected: None }
    }

    pub fn workload(&self) -> &'w Workload {
        self.workload
    }

    pub fn count(&mut self, version: &Version) -> Result<Counts> {
        let (finished, counts, _) = self.run_probed(version, None)?;
        self.compare(version, finished.stdout)?;
        Ok(counts)
    }

    /// Runs each version once a round, and gives each one's times. The versions take turns to go first,
    /// so that neither a drift in the machine's speed nor the run before favours one.
    pub fn time(&mut self, versions: &[&Version], rounds: usize, tick: impl Fn()) -> Result<Vec<Vec<Times>>> {
        let mut times = vec![Vec::new(); versions.len()];
        for round in 0..rounds {
            for index in (0..versions.len()).map(|turn| (round + turn) % versions.len()) {
                let version = versions[index];
                let finished = self.run(version, &self.command(version)?, self.workload.timeout)?;
                self.compare(version, finished.stdout)?;
                times[index].push(finished.times);
                tick();
            }
        }
        Ok(times)
    }

    /// The output is not compared, since forced collections run finalisers and empty weak tables early.
    pub fn sample(&self, version: &Version, allocated_words: u64, samples: usize) -> Result<LiveWords> {
        let interval = allocated_words / samples as u64;
        let (_, _, live) = self.run_probed(version, Some(interval.max(1))).context(
            "while sampling live words, which is slow on a large heap (--samples 0 leaves it out)",
        )?;
        Ok(live)
    }

    /// Samples a block at every `interval` words. By default, a short run that gives few is made again.
    pub fn trace(&self, version: &Version, interval: Option<u64>) -> Result<Samples> {
        let folder = tempfile::tempdir()?;
        let words = interval.unwrap_or(samples::DEFAULT_INTERVAL);
        let mut traced = version.clone();
        traced.built.environment.extend([
            (samples::FOLDER_VARIABLE.into(), folder.path().into()),
            (samples::INTERVAL_VARIABLE.into(), words.to_string().into()),
        ]);
        let finished = self.run(version, &self.command(&traced)?, self.workload.timeout)?;
        let samples = Samples::read(folder.path(), words)?
            .with_context(|| format!("the command ran none of the executables. {}", list(&version.built)))?;
        match samples.closer_interval(finished.times.elapsed).filter(|_| interval.is_none()) {
            Some(closer) => self.trace(version, Some(closer)),
            None => Ok(samples),
        }
    }

    fn run_probed(&self, version: &Version, interval: Option<u64>) -> Result<(Finished, Counts, LiveWords)> {
        let report = tempfile::NamedTempFile::new()?;
        let variables = iter::once((probe::REPORT_VARIABLE, report.path().into()))
            .chain(interval.map(|words| (probe::INTERVAL_VARIABLE, words.to_string().into())));
        let mut probed = version.clone();
        probed.built.environment.extend(variables.map(|(name, value)| (name.into(), value)));
        let finished = self.run(version, &self.command(&probed)?, self.workload.timeout)?;
        let (counts, live) = probe::read(&fs::read_to_string(report.path())?)?.with_context(|| {
            format!("the command ran none of the executables to its end. {}", list(&version.built))
        })?;
        Ok((finished, counts, live))
    }

    fn run(&self, version: &Version, command: &Expression, timeout: Duration) -> Result<Finished> {
        let finished =
            process::run(command, timeout).map_err(|error| match error.downcast_ref::<std::io::Error>() {
                Some(cause) => {
                    let program = self.workload.command.first().map_or(EXECUTABLE, String::as_str);
                    anyhow!("cannot run `{program}`: {cause}. {}", list(&version.built))
                }
                None => error,
            })?;
        let name = &version.name;
        match finished.status {
            Some(status) if status.success() => Ok(finished),
            Some(status) => {
                bail!(Failure(format!(
                    "the {name} version failed ({status}){}",
                    process::tail(&finished.stderr)
                )))
            }
            None => bail!(Failure(format!(
                "the {name} version timed out after {} s; --timeout allows more",
                timeout.as_secs_f64()
            ))),
        }
    }

    fn compare(&mut self, version: &Version, output: Vec<u8>) -> Result<()> {
        let Some((first, expected)) = &self.expected else {
            self.expected = Some((version.name.clone(), output));
            return Ok(());
        };
        if output == *expected || !self.workload.compare_output {
            return Ok(());
        }
        let (line, was, is) = first_difference(expected, &output);
        let name = &version.name;
        bail!(Failure(if name == first {
            format!(
                "the output of the {name} version differs from run to run, at line {line}:\n  {was}\n  {is}\n\
                 --ignore-output measures it all the same"
            )
        } else {
            format!("the output differs at line {line}:\n  {first}: {was}\n  {name}: {is}")
        }))
    }

    fn command(&self, version: &Version) -> Result<Expression> {
        let built = &version.built;
        let words = match &self.workload.command[..] {
            [] => &[EXECUTABLE.to_owned()],
            words => words,
        };
        let words: Vec<_> = words.iter().map(|word| expand(word, built)).collect::<Result<_>>()?;
        let name = PathBuf::from(&words[0]);
        let arguments =
            words[1..].iter().map(|word| outside_file(word, built).unwrap_or_else(|| word.into()));
        let places = [built.folder.join(&name), built.folder.join(DUNE_OUTPUT).join(&name)];
        let is_built =
            |path: &PathBuf| built.executables.iter().any(|other| built.folder.join(other) == *path);
        let is_path = words[0].contains('/');
        let found = places.into_iter().find(|path| is_built(path) || is_path && path.is_file());
        let program = found.or_else(|| outside_file(&words[0], built).filter(|_| is_path));
        let program = program.map_or_else(|| words[0].clone().into(), PathBuf::into_os_string);

        let mut command = duct::cmd(program, arguments).dir(&built.folder).full_env(&built.environment);
        if let Some(input) = &self.workload.input {
            command = command.stdin_path(input);
        }
        // Every version sees the same name for itself.
        Ok(command.before_spawn(move |command| {
            command.arg0(&name);
            Ok(())
        }))
    }
}

fn has_placeholder(word: &str) -> bool {
    word.split(' ').any(|part| part == EXECUTABLE)
}

fn expand(word: &str, built: &Built) -> Result<String> {
    match &built.executables[..] {
        _ if !has_placeholder(word) => Ok(word.to_owned()),
        [only] => {
            let path = format!("./{}", only.display());
            let parts = word.split(' ').map(|part| if part == EXECUTABLE { &path } else { part });
            Ok(parts.collect::<Vec<_>>().join(" "))
        }
        _ => bail!("name the executable to run after `--`. {}", list(built)),
    }
}

/// The file that a word names from the user's folder, if it names none in the version's.
fn outside_file(word: &str, built: &Built) -> Option<PathBuf> {
    let is_outside = Path::new(word).is_file() && !built.folder.join(word).exists();
    path::absolute(word).ok().filter(|_| is_outside)
}

fn list(built: &Built) -> String {
    format!("The build made {}", names(&built.executables))
}

fn names(executables: &[PathBuf]) -> String {
    let name = |path: &PathBuf| format!("./{}", path.strip_prefix(DUNE_OUTPUT).unwrap_or(path).display());
    executables.iter().map(name).collect::<Vec<_>>().join(", ")
}

/// The number of the first line that differs, and how it reads in each.
fn first_difference(a: &[u8], b: &[u8]) -> (usize, String, String) {
    let common = iter::zip(a, b).take_while(|(a, b)| a == b).count();
    let line_start = a[..common].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let show = |text: &[u8]| match text[line_start.max(common.saturating_sub(60))..]
        .split_inclusive(|&byte| byte == b'\n')
        .next()
    {
        Some(line) => format!("{:?}", String::from_utf8_lossy(&line[..line.len().min(120)])),
        None => "the end of the output".to_owned(),
    };
    (1 + a[..common].iter().filter(|&&byte| byte == b'\n').count(), show(a), show(b))
}
