//! Each test corrupts a valid plan in one way, and names the rule that must refuse it.

mod alias_types;
mod collector;
mod memory_types;
mod places;

use super::{Rule, check, enforce};
use crate::front::syntax::Span;
use crate::pipeline::{Draft, Input};
use crate::reuse::core::{AllocId, CellId, Program, ReferenceId, Urgency};
use crate::reuse::lower::instantiate;
use crate::reuse::plan::{Body, Decline, Goal, Options, Plan, Reuse, VariantId};
use std::collections::BTreeSet;

const PRELUDE: &str = "
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec sum l = match l with [] -> 0 | x :: r -> x + sum r
let rec bump l = match l with [] -> [] | h :: t -> (h + 1) :: bump t
let bumped () = sum (bump (range 1 9))
";

struct Subject {
    text: String,
    options: Options,
    program: Program,
    plan: Plan,
}

impl Subject {
    fn new(code: &str) -> Self {
        Self::with(code, Options { goal: Goal::Memory, ..Options::default() })
    }

    fn with(code: &str, options: Options) -> Self {
        Self::prepared(code, options, |_| ())
    }

    /// As if `f` were annotated, and so held its cells across any call.
    fn holding(code: &str) -> Self {
        Self::prepared(code, Options { goal: Goal::Memory, ..Options::default() }, |program| {
            let own = program
                .instances
                .iter()
                .filter(|(_, own)| &*program.source.functions[own.function].name == "f");
            let own: Vec<_> = own.map(|(id, _)| (id, Urgency::Reuses)).collect();
            program.source.demands.urgency.extend(own);
        })
    }

    fn prepared(code: &str, options: Options, prepare: impl FnOnce(&mut Program)) -> Self {
        let text = format!("{PRELUDE}{code}");
        let mut program =
            instantiate(Draft::after(&Input::of_one(&text), &options, &[]).lower(&options, &[]));
        prepare(&mut program);
        let plan = crate::reuse::plan::plan(&program, &options);
        assert_eq!(check(&program, &plan), [], "the plan is valid before it is corrupted");
        Self { text, options, program, plan }
    }

    fn is(&self, span: Span, text: &str) -> bool {
        self.text.get(span.range()) == Some(text)
    }

    fn named(&self, name: &str) -> impl Iterator<Item = (VariantId, &Body)> {
        let (source, variants) = (&self.program.source, self.plan.variants.iter());
        let bodies = variants.map(|(id, variant)| (id, &variant.body));
        bodies.filter(move |(_, body)| {
            !source.in_library(body.function) && *source.functions[body.function].name == *name
        })
    }

    /// The variant of a function that reuses most, and goes on doing so when it recurs.
    fn best(&self, name: &str) -> VariantId {
        let edits = |body: &Body| body.reuses.len() + body.literals.len();
        let loops = |id: VariantId| self.plan.variants[id].links.iter().filter(|link| link.1 == id).count();
        let found = self.named(name).max_by_key(|&(id, body)| (edits(body), loops(id)));
        found.expect("the function has a variant").0
    }

    fn body(&mut self, name: &str) -> &mut Body {
        let id = self.best(name);
        &mut self.plan.variants[id].body
    }

    fn reuse(&mut self, name: &str) -> &mut Reuse {
        self.body(name).reuses.first_mut().expect("the function reuses a cell")
    }

    /// Reads every pattern variable of a function at once, so that none can be read late.
    fn force_all(&mut self, name: &str) {
        self.body(name).forced = self.program.source.variables.iter().map(|variable| variable.0).collect();
    }

    /// The last allocation that is written so.
    fn site(&self, text: &str) -> AllocId {
        let mut sites = self.program.source.allocs.iter();
        sites.rfind(|(_, site)| self.is(site.span, text)).expect("the allocation is there").0
    }

    /// The last pattern that is written so.
    fn cell(&self, text: &str) -> CellId {
        let mut cells = self.program.source.cells.iter();
        let written =
            |cell: &crate::reuse::core::CellSite| cell.places.iter().any(|place| self.is(place.span, text));
        cells.rfind(|(_, cell)| written(cell)).expect("the pattern is there").0
    }

    /// Makes every mention of `callee` in `caller` name the variant that reuses, and every cell mutable.
    fn redirect(&mut self, caller: &str, callee: &str) {
        let (source, target) = (&self.program.source, self.best(callee));
        let names = |id: ReferenceId| *source.functions[source.references[id].target].name == *callee;
        for id in Vec::from_iter(self.named(caller).map(|found| found.0)) {
            self.plan.variants[id]
                .links
                .iter_mut()
                .filter(|link| names(link.0))
                .for_each(|link| link.1 = target);
        }
        self.plan.mutable.extend(source.allocs.iter().filter(|(_, site)| !site.constant).map(|site| site.0));
    }

    #[track_caller]
    fn is_refused_by(&self, rules: &[Rule]) {
        let found: BTreeSet<_> =
            check(&self.program, &self.plan).iter().map(|fault| fault.refusal.rule).collect();
        assert_eq!(Vec::from_iter(found), rules);
    }
}

#[test]
fn a_refused_reuse_is_dropped_with_what_served_it_and_the_others_stay() {
    let mut subject = Subject::new(
        "let rec ones n = if n = 0 then [] else (n + 0) :: ones (n - 1)
         let rec twice l = match l with [] -> [] | h :: t -> (h * 2) :: twice t
         let doubled () = sum (twice (ones 9))",
    );
    let (site, source, other) = (
        subject.site("(h * 2) :: twice t"),
        subject.site("(n + 0) :: ones (n - 1)"),
        subject.site("(h + 1) :: bump t"),
    );
    assert!(subject.plan.mutable.contains(&source));
    subject.reuse("twice").stores.clear();

    let refused = check(&subject.program, &subject.plan);
    assert_eq!(Vec::from_iter(refused.iter().map(|fault| fault.refusal.rule)), [Rule::Field]);
    assert_eq!(enforce(&subject.program, &subject.options, &mut subject.plan, refused), []);
    subject.is_refused_by(&[]);
    assert!(subject.plan.reusing.contains_idx(other) && !subject.plan.reusing.contains_idx(site));
    assert!(!subject.plan.mutable.contains(&source));
    let mut allocs =
        subject.plan.instances.iter().flat_map(|(_, plan)| &plan.allocs).filter(|alloc| alloc.site == site);
    assert!(allocs.all(|alloc| matches!(alloc.outcome, Err(Decline::Refused))));
}

#[test]
fn the_checkers_import_nothing_from_the_analysis() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/reuse/check");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let texts: Vec<_> = files
        .filter(|path| path.is_file() && !path.ends_with("tests.rs"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    assert!(texts.len() > 3);
    for word in ["analysis::", "plan.summaries", "plan.instances"] {
        assert!(texts.iter().all(|text| !text.contains(word)), "{word}");
    }
}
