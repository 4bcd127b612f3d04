//! `report`: where it writes, and what real Chromium makes of the page.

use super::browser::Browser;
use super::{assert_error, json};
use crate::sandbox::{BROKEN, BUMP, NO_REUSE, Sandbox};
use crate::support::files::Files;
use crate::support::process;
use std::fs;
use std::os::unix::fs::symlink;

const KEPT: &str = "\
let rec double = function [] -> [] | x :: r -> (x * 2) :: double r
let run n = let l = Main.range 1 n in let m = double l in List.length l + List.length m
";

fn open(files: &Files) -> (Sandbox, Browser) {
    let sandbox = Sandbox::with(files);
    assert!(sandbox.run("report src -o page.html").status.success());
    let browser = Browser::open(&sandbox.path("page.html"));
    (sandbox, browser)
}

#[test]
fn the_page_has_both_versions_with_totals_and_filters() {
    let files = Files::one("src/main.ml", BUMP).with("src/plain.ml", NO_REUSE).with("src/kept.ml", KEPT);
    let (sandbox, mut browser) = open(&files);
    assert_eq!(browser.visible(".figures dd"), ["1 of 3", "1 of 4", "3", "0", "0"]);
    assert_eq!(json(&sandbox, "explain src")["totals"]["allocations"], 4);
    assert_eq!(browser.visible(".note .badge"), ["no cell", "reused", "callers", "no cell"]);
    assert_eq!(browser.visible(".changed.file .old:not(.absent)"), BUMP.lines().collect::<Vec<_>>());

    sandbox.output("rewrite src -o out");
    let rewritten = fs::read_to_string(sandbox.path("out/main.ml")).unwrap();
    let shown = browser.evaluate(
        "[...document.querySelectorAll('.new:not(.absent), .helpers pre')]\
         .map(e => e.matches('pre') ? e.textContent.replace(/^.{7}/gm, '') : e.textContent + '\\n').join('')",
    );
    assert_eq!(shown, rewritten);
    let edges = "['.old', '.new'].map(side => document.querySelector(side).getBoundingClientRect())";
    assert_eq!(
        browser.evaluate(&format!("(([a, b]) => a.right <= b.left && a.top == b.top)({edges})")),
        true
    );

    for (filter, files, badges) in [
        ("only-reused", &["src/main.ml"][..], &["reused"][..]),
        ("only-why-no-cell", &["src/main.ml", "src/plain.ml"], &["no cell", "no cell"]),
        (
            "only-declined",
            &["src/main.ml", "src/kept.ml", "src/plain.ml"],
            &["no cell", "callers", "no cell"],
        ),
        ("changed-files", &["src/main.ml"], &["no cell"]),
        ("all", &["src/main.ml"], &["no cell", "reused"]),
        (
            "changed-files",
            &["src/main.ml", "src/kept.ml", "src/plain.ml"],
            &["no cell", "reused", "callers", "no cell"],
        ),
    ] {
        browser.click(&format!("label:has(#{filter})"));
        assert_eq!(browser.visible("h2"), files, "{filter}");
        assert_eq!(browser.visible(".note .badge"), badges, "{filter}");
    }

    assert!(browser.visible(".note li").is_empty());
    browser.click(".note.why-callers summary");
    assert!(browser.visible(".note li").last().unwrap().starts_with("Hint: at double l, "));
    browser.click(".note.why-callers li:nth-last-child(2) a");
    assert!(browser.visible(":target")[0].contains("List.length l"));

    let background = ["light", "dark"].map(|scheme| {
        browser.prefer(scheme);
        browser.evaluate("getComputedStyle(document.body).backgroundColor")
    });
    assert_ne!(background[0], background[1]);
    assert_eq!(browser.requests(), 1);
}

#[test]
fn source_text_stays_text() {
    let markup = "</script></style></pre></title><script>document.title = 'ran'</script><img src=x>&amp;<!--";
    let line = format!("let tag x = (x, \"{markup}\", '\"') (* {markup} *)");
    let folded = format!("(* {markup} *)\n").repeat(12);
    let folder = "src/<img src=x onerror='y'>&lt;";
    let files = Files::one(
        format!("{folder}/main.ml"),
        [line.as_bytes(), b" (* \xe9\0 *)\r\n", folded.as_bytes(), BUMP.as_bytes()].concat(),
    )
    .with("src/\"><img src=x>/broken.ml", BROKEN);
    let (_sandbox, mut browser) = open(&files);
    assert_eq!(browser.evaluate("document.querySelectorAll('script, img, [onerror]').length"), 0);
    assert_eq!(browser.visible("h2"), [format!("{folder}/main.ml")]);
    assert_eq!(browser.visible(".old")[0], format!("{line} (* é␀ *)"));
    assert!(browser.visible(".warning")[0].contains("\"><img src=x>/broken.ml"));
    browser.click(".fold.unchanged summary");
    assert!(browser.visible(".fold pre")[0].contains(markup));
    assert_eq!((browser.evaluate("document.title"), browser.requests()), ("reuse-ml: src".into(), 1));
}

#[test]
fn it_never_writes_over_a_source_or_through_a_link() {
    let files = Files::one("src/main.ml", BUMP).with("src/stubs.c", "int x;").with("src/real.html", NO_REUSE);
    let sandbox = Sandbox::with(&files);
    symlink("src/main.ml", sandbox.path("link.html")).unwrap();
    symlink("real.html", sandbox.path("src/linked.ml")).unwrap();
    let before = sandbox.files(".");
    for output in [
        "src/main.ml",
        "src/../src/main.ml",
        "src/new.mli",
        "src/dune",
        "src/stubs.c",
        "src",
        "link.html",
        "src/real.html",
    ] {
        assert_error(&sandbox.run(&format!("report src -o {output}")), &format!("will not write {output}"));
    }
    assert_error(&sandbox.run("report src -o src/main.ml/page.html"), "cannot write");
    assert_eq!(sandbox.files("."), before);
}

#[test]
fn a_page_is_replaced_whole_or_not_at_all() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP));
    assert!(sandbox.text("report src -o new/page").starts_with("new/page: 1 of 1 file changed"));
    let first = sandbox.files("new");
    assert_eq!(first.get("page"), sandbox.output("report src -o -"));

    fs::write(sandbox.path("src/more.ml"), NO_REUSE).unwrap();
    let full_disk = sandbox.shell("trap '' XFSZ; ulimit -f 2; reuse-ml report src -o new/page");
    assert_error(&process::run(&full_disk).unwrap(), "cannot write new/page");
    assert_eq!(sandbox.files("new"), first);
    sandbox.output("report src -o new/page");
    assert_ne!(sandbox.files("new"), first);
}

const HOT: &str = "\
let rec double = function [] -> [] | x :: r -> (x * 2) :: double r
let ( <&> ) a b = Sys.opaque_identity (String.make a b)
let l = List.init 1000 succ
let () = for _ = 1 to 500 do ignore (Sys.opaque_identity (double l)); ignore (8000 <&> 'x') done
";

#[test]
fn with_a_measurement_the_page_opens_on_the_costly_sites() {
    let files = Files::one("src/a.ml", "let pair x = (x, x)\n").with("src/hot.ml", HOT);
    let sandbox = Sandbox::with(&files);
    fs::write(sandbox.path("hot.json"), sandbox.output("hotspots src --format json")).unwrap();
    // The sites are found again after an edit above them.
    fs::write(sandbox.path("src/hot.ml"), format!("(* New *)\n{HOT}")).unwrap();
    sandbox.output("report ./src --hotspots hot.json -o page.html");
    let mut browser = Browser::open(&sandbox.path("page.html"));

    assert_eq!(browser.visible(".site a")[..2], ["hot.ml:3", "hot.ml:2"]);
    assert_eq!(browser.visible(".site .badge")[..2], ["not considered: string", "declined: callers"]);
    assert_eq!(browser.visible("h2"), ["src/hot.ml", "src/a.ml"]);
    let top = "document.querySelector('.flame svg').getBoundingClientRect().top < innerHeight";
    assert_eq!(browser.evaluate(top), true);
    let width = |name: &str| {
        format!(
            "[...document.querySelectorAll('.flame.allocated g')].filter(g => g.textContent.startsWith('{name} ('))\
             .reduce((sum, g) => sum + g.querySelector('rect').getBoundingClientRect().width, 0)"
        )
    };
    let share = browser.evaluate(&format!("{} / {}", width("Hot.double"), width("all"))).as_f64().unwrap();
    assert!((share - 0.75).abs() < 0.03, "{share}");
    assert!(browser.visible(".flame text").iter().any(|name| name == "Hot.(<&>)"));

    browser.click(".site.declined summary");
    assert!(browser.visible(".site li").last().unwrap().starts_with("Hint: "));
    browser.click(".site a");
    assert!(browser.visible(":target")[0].contains("String.make a b"));
    assert_eq!((browser.evaluate("document.scripts.length"), browser.requests()), (0.into(), 1));
}

#[test]
fn a_measurement_that_does_not_fit_is_refused_or_marked() {
    let sandbox =
        Sandbox::with(&Files::one("src/hot.ml", HOT).with("other/main.ml", BUMP).with("bad.json", "{}"));
    assert_error(&sandbox.run("report src --hotspots missing.json"), "cannot read missing.json");
    assert_error(&sandbox.run("report src --hotspots bad.json"), "is not what `reuse-ml hotspots");

    let mut measured = json(&sandbox, "hotspots src");
    measured["sites"][0]["end_column"] = u32::MAX.into();
    measured["stacks"][0]["functions"] = "</svg><img src=x> 7;;\n".into();
    fs::write(sandbox.path("hot.json"), measured.to_string()).unwrap();
    let page = sandbox.text("report src --hotspots hot.json -o -");
    assert!(page.contains("not considered: not found") && page.contains("&lt;img") && !page.contains("<img"));
    assert!(sandbox.run("report other --hotspots hot.json").stderr.contains("no measured site is in other"));
}
