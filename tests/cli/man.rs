//! The manual pages, as `man` shows them.

use crate::help;
use crate::sandbox::Sandbox;
use crate::support::files::Files;
use crate::support::process;

fn with_pages() -> Sandbox {
    let sandbox = Sandbox::with(&Files::default());
    assert_eq!(sandbox.text("man share/man/man1"), "");
    sandbox
}

/// A warning from groff fails the test.
fn shown(sandbox: &Sandbox, page: &str) -> String {
    let script = format!("LC_ALL=C.UTF-8 MANWIDTH=200 man --warnings -M \"$PWD/share/man\" {page}");
    let finished = process::succeed(&sandbox.shell(&script)).unwrap();
    assert_eq!(finished.stderr, "", "{page}");
    finished.text().to_string()
}

#[test]
fn each_command_has_a_page_with_its_flags_and_examples() {
    let sandbox = with_pages();
    for command in help::commands().iter().map(String::as_str).chain([""]) {
        let name = format!("reuse-ml {command}").trim().replace(' ', "-");
        let (page, help) = (shown(&sandbox, &name), sandbox.text(&format!("{command} --help")));
        let (options, examples) = help.split_once("Examples:\n").unwrap();
        let words = options.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(page.contains(flag), "{name} lacks {flag}:\n{page}");
        }
        for example in examples.lines().filter(|line| line.starts_with("  ")) {
            assert!(
                page.lines().any(|line| line.trim() == example.trim()),
                "{name} lacks {example}:\n{page}"
            );
        }
        let (header, footer) = (page.lines().next().unwrap(), page.lines().last().unwrap());
        assert!(header.starts_with(&name.to_uppercase()) && header.contains("reuse-ml manual"), "{header}");
        assert!(footer.starts_with(concat!("reuse-ml ", env!("CARGO_PKG_VERSION"))), "{footer}");
        assert!(page.contains("\nEXIT STATUS\n"), "{page}");
    }
}

#[test]
fn the_references_lead_to_every_page_and_to_no_other() {
    let sandbox = with_pages();
    let (mut reached, mut waiting) = (Vec::new(), vec!["reuse-ml".to_owned()]);
    while let Some(name) = waiting.pop() {
        if !reached.contains(&name) {
            let page = shown(&sandbox, &name);
            let names = page.split([' ', ',', '\n']).filter_map(|word| word.strip_suffix("(1)"));
            waiting.extend(names.filter(|name| name.starts_with("reuse-ml")).map(str::to_owned));
            reached.push(name);
        }
    }
    assert_eq!(reached.len(), sandbox.files("share/man/man1").0.len(), "{reached:?}");
}

#[test]
fn old_pages_are_replaced_and_other_files_kept() {
    let sandbox =
        Sandbox::with(&Files::one("share/man/man1/reuse-ml.1", "old").with("share/man/man1/ls.1", "ls"));
    sandbox.output("man share/man/man1");
    assert!(shown(&sandbox, "reuse-ml").contains("reuse-ml-rewrite(1)"));
    assert_eq!(std::fs::read(sandbox.path("share/man/man1/ls.1")).unwrap(), b"ls");
}

#[test]
fn what_is_in_the_way_is_named() {
    let sandbox = Sandbox::with(&Files::one("file", "").with("pages/reuse-ml-pp.1/inside", ""));
    for (line, message) in
        [("man file", "cannot make the folder file"), ("man pages", "cannot write pages/reuse-ml-pp.1")]
    {
        let finished = sandbox.run(line);
        assert_eq!(finished.status.code(), Some(2));
        assert!(finished.stderr.contains(message), "{}", finished.stderr);
    }
}
