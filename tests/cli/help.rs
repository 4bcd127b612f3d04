//! What the tool says about itself.

use crate::sandbox::Sandbox;
use crate::support::files::Files;
use crate::support::process;

pub fn commands() -> Vec<String> {
    let help = Sandbox::with(&Files::default()).text("--help");
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    names.map(|name| name.replace("toolchain", "toolchain build")).collect()
}

#[test]
fn every_command_has_examples() {
    let (sandbox, commands) = (Sandbox::with(&Files::default()), commands());
    assert!(
        ["rewrite", "diff", "explain", "pp", "init"].iter().all(|name| commands.contains(&name.to_string()))
    );
    for command in commands.iter().map(String::as_str).chain([""]) {
        let help = sandbox.text(&format!("{command} --help"));
        let examples = help.split_once("Examples:\n").map(|parts| parts.1);
        assert!(
            examples.is_some_and(|text| text.contains(&format!("reuse-ml {command}"))),
            "{command}:\n{help}"
        );
    }
}

#[test]
fn the_version_is_the_packages() {
    let version = Sandbox::with(&Files::default()).text("--version");
    assert_eq!(version, format!("reuse-ml {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn bash_completes_commands_and_flags() {
    let script = r#"source <(reuse-ml completions bash)
        function=$(complete -p reuse-ml | sed 's/.*-F \([^ ]*\).*/\1/')
        offer() {
          COMP_WORDS=(reuse-ml "$@") COMP_CWORD=$#
          $function reuse-ml "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
          echo "${COMPREPLY[@]}"
        }
        offer rew; offer pp --pro; offer diff --goal m"#;
    let sandbox = Sandbox::with(&Files::one("try.bash", script));
    assert_eq!(
        process::succeed(&sandbox.shell("bash try.bash")).unwrap().text(),
        "rewrite\n--project\nmemory\n"
    );
}
