//! The OCaml installation on `PATH`.

use std::fs;
use std::path::Path;

/// Major and minor version.
pub type Version = (u32, u32);

pub fn parse_version(text: &str) -> Version {
    let mut numbers = text.split('.').map(|number| number.parse().unwrap());
    (numbers.next().unwrap(), numbers.next().unwrap())
}

/// The output of a command that must succeed.
pub fn run(command: duct::Expression) -> String {
    let captured = command.stderr_to_stdout().stdout_capture().unchecked();
    let output = captured.run().unwrap_or_else(|error| panic!("can't run {command:?}: {error}"));
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{text}");
    text
}

pub fn version() -> Version {
    parse_version(run(duct::cmd!("ocamlopt", "-version")).trim())
}

/// The text of the `.mli` of a Stdlib module.
pub fn installed_interface(module: &str) -> String {
    let folder = run(duct::cmd!("ocamlopt", "-where"));
    let file = format!("{}{}.mli", module[..1].to_lowercase(), &module[1..]);
    let path = Path::new(folder.trim()).join(file);
    let bytes = fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    String::from_utf8_lossy(&bytes).into_owned()
}

pub enum Compiler {
    Native,
    Bytecode,
}

impl Compiler {
    pub fn compile(&self, folder: &Path, arguments: &[&str]) {
        let program = match self {
            Self::Native => "ocamlopt",
            Self::Bytecode => "ocamlc",
        };
        run(duct::cmd(program, arguments).dir(folder));
    }

    pub fn object(&self, unit: &str) -> String {
        match self {
            Self::Native => format!("{unit}.cmx"),
            Self::Bytecode => format!("{unit}.cmo"),
        }
    }
}
