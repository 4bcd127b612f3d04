//! What a pass is given, and where it puts its fixes.

use super::finding::{Finding, Subject, Verdict};
use crate::facts::{ItemMap, Obstacle, Regions, Spared, Switch, Switches};
use crate::front::ids::FileId;
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, LambdaId};
use crate::front::{Project, TypedItem};
use crate::rewrite::{Fix, Fixes, Names, Source, Text};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

/// The compiler checks the code of a function that has one of these, or rewrites it itself.
const STRICT_ATTRIBUTES: [&str; 3] = ["poll", "tail_mod_cons", "zero_alloc"];

#[derive(Clone, Copy)]
pub struct Pass {
    /// As the configuration has it.
    pub name: &'static str,
    pub run: fn(&mut Stage),
}

#[derive(Clone, Copy)]
pub struct Settings<'s> {
    /// Fewer words count for more than time.
    pub saves_memory: bool,
    /// The bytes of source that copies may add, unless that is not limited.
    pub allowance: Option<usize>,
    /// The longest function that may be copied.
    pub size_budget: usize,
    pub switches: &'s Switches,
    pub spared: Spared<'s>,
}

pub struct Stage<'s> {
    pub project: &'s Project<'s>,
    pub names: &'s Names,
    pub settings: Settings<'s>,
    sources: &'s [Option<Source<'s>>],
    texts: Vec<OnceCell<Option<Text<'s>>>>,
    off: Regions,
    /// The names before an `[@inlined]`. ocamlopt can't inline a function that holds another.
    inlined: BTreeSet<&'s str>,
    pub fixes: BTreeMap<FileId, Fixes>,
    pub findings: Vec<Finding>,
    /// The modules that each file's fixes take for Stdlib's, though the front end knows only their types.
    pub relied_on: BTreeSet<(FileId, &'static str)>,
}

impl<'s> Stage<'s> {
    pub fn new(
        project: &'s Project<'s>,
        sources: &'s [Option<Source<'s>>],
        names: &'s Names,
        settings: Settings<'s>,
    ) -> Self {
        let (texts, off) =
            (sources.iter().map(|_| OnceCell::new()).collect(), Regions::off(project, std::iter::empty()));
        let inlined = project.trees.iter().flatten().flat_map(|tree| tree.names_before("inlined")).collect();
        let (fixes, findings, relied_on) = Default::default();
        Self { project, names, settings, sources, texts, off, inlined, fixes, findings, relied_on }
    }

    /// The user's items that are understood.
    pub fn items(&self) -> impl Iterator<Item = TypedItem<'s>> + use<'s> {
        self.project.items()
    }

    /// There is none for an installed library's interface.
    pub fn text(&self, file: FileId) -> Option<&Text<'s>> {
        self.texts.get(file.0)?.get_or_init(|| self.sources[file.0].map(Text::new)).as_ref()
    }

    /// Whether some text is to stay as it is written.
    pub fn is_spared(&self, file: FileId, span: Span) -> bool {
        self.off.cover(file, span) || (self.settings.spared.is_faulty)(file, span)
    }

    /// It [is left](Self::is_left), or its function has an attribute that is strict about its code.
    pub fn must_stay(&self, map: &ItemMap, owner: Option<LambdaId>, span: Span) -> bool {
        let whole = map.item.tree.node(map.item.item.node).span();
        self.is_left(map, owner, span)
            || STRICT_ATTRIBUTES.iter().any(|name| self.has_attribute(map, owner, whole, name))
    }

    /// Whether code inside `owner` is spared, or the name of a function around it asks for that.
    pub fn is_left(&self, map: &ItemMap, owner: Option<LambdaId>, span: Span) -> bool {
        let (item, listed) = (map.item, self.settings.spared.names);
        self.is_spared(item.item.file, span)
            || map
                .owners(owner)
                .filter_map(|id| map.homes[id].name)
                .any(|local| self.inlined.contains(&*item.code.locals[local].name))
            || !listed.is_empty() && self.names_of(map, owner).any(|name| listed.contains(&name))
            || self.switch(map, owner) == Some(Switch::Off)
    }

    /// Whether the attribute is on one of the functions from `owner` outwards, or somewhere in them.
    fn has_attribute(&self, map: &ItemMap, owner: Option<LambdaId>, item: Span, name: &str) -> bool {
        let outline = &map.item.tree.outline;
        let has = |id: LambdaId| {
            let node = map.item.tree.node(map.item.code.lambdas[id].node);
            let start = node.parent().filter(|_| map.homes[id].name.is_some()).unwrap_or(node).span().start;
            let mut found = outline
                .attributes_in(Span::new(start, node.span().end))
                .iter()
                .filter(|found| found.name == name);
            let is_inner = |at: Span| {
                map.homes
                    .iter()
                    .any(|(other, home)| home.owner == Some(id) && self.definition(map, other).contains(at))
            };
            found.any(|found| !is_inner(found.span))
        };
        outline.has_attribute(item, name) && map.owners(owner).any(has)
    }

    /// The `let` of a function, with the attributes before its name.
    fn definition(&self, map: &ItemMap, id: LambdaId) -> Span {
        let node = map.item.tree.node(map.item.code.lambdas[id].node);
        node.parent().filter(|_| map.homes[id].name.is_some()).unwrap_or(node).span()
    }

    pub fn switch(&self, map: &ItemMap, owner: Option<LambdaId>) -> Option<Switch> {
        self.settings.switches.of(self.switch_names(map, owner))
    }

    /// The qualified names of the user's functions from `owner` outwards.
    fn names_of(&self, map: &ItemMap, owner: Option<LambdaId>) -> impl Iterator<Item = String> {
        let names = map
            .owners(owner)
            .filter_map(|id| map.homes[id].name)
            .map(|local| &*map.item.code.locals[local].name);
        let mut path = Vec::from_iter(
            names.filter(|name| !self.names.is_generated(name)).chain([&*map.item.item.module]),
        );
        path.reverse();
        (2..=path.len()).rev().map(move |length| path[..length].join("."))
    }

    /// Code that is in no named function of the structure goes by the path of its module.
    fn switch_names(&self, map: &ItemMap, owner: Option<LambdaId>) -> impl Iterator<Item = String> {
        let top = map
            .owners(owner)
            .last()
            .filter(|&top| map.homes[top].expr.is_none())
            .and_then(|top| map.homes[top].name);
        let is_named = top.is_some_and(|top| !self.names.is_generated(&map.item.code.locals[top].name));
        self.names_of(map, owner).chain((!is_named).then(|| map.item.item.module.to_string()))
    }

    /// Takes a fix whole, unless it meets one that is there.
    pub fn apply(&mut self, file: FileId, fix: Fix) -> Result<(), Obstacle> {
        self.fixes.entry(file).or_default().add(fix).map_err(|_| Obstacle::Written)
    }

    /// The same for the fix of a live expression, unless that is to stay as it is.
    pub fn apply_at(&mut self, map: &ItemMap, id: ExprId, fix: Fix) -> Option<()> {
        let (item, place) = (map.item, map.places[id]);
        let is_wanted = !self.must_stay(map, place.owner, item.span(id))
            && self.switch(map, place.owner) != Some(Switch::Unchosen);
        (is_wanted && !item.item.is_located && !place.is_dead && !place.is_opaque).then_some(())?;
        self.apply(item.item.file, fix).ok()
    }

    /// Tells the user of some text inside `owner`.
    pub fn note(
        &mut self,
        map: &ItemMap,
        owner: Option<LambdaId>,
        (subject, span): (Subject, Span),
        verdict: Verdict,
    ) {
        let (function, switch) =
            (self.names_of(map, owner).next(), self.switch_names(map, owner).next().unwrap_or_default());
        self.findings.push(Finding { file: map.item.item.file, span, subject, function, switch, verdict });
    }
}
