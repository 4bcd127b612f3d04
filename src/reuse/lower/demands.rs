//! Ties each annotation to the code that it is about, while that code is elaborated.

use super::Bridge;
use super::scope::{Meaning, Module, Value};
use super::unify::Ty;
use crate::front::syntax::{AnnotationKind, Flaw, Mistake, Node, Span, annotations};
use crate::reuse::core::{
    AllocId, AllocSite, Demand, DemandId, FileId, Form, Frozen, FunctionId, InstanceId, Omission, Program,
    Urgency,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What is noted for the sake of demands, and only in a project that has some.
#[derive(Default)]
pub struct Watch<'t> {
    targets: FxHashMap<(FileId, Span, AnnotationKind), DemandId>,
    /// The values that a functor's parameter or a first-class module may ask for.
    specified: FxHashSet<&'t str>,
    pub types: FxHashMap<(FileId, Span), Ty>,
    pub opaque: FxHashSet<(FileId, Span)>,
    /// In any project: what hides the earlier names in each structure.
    pub hiders: FxHashMap<(FileId, Span), Omission>,
}

impl<'t> Bridge<'t> {
    pub(super) fn read_demands(&mut self) {
        let trees = self.trees.iter().enumerate().filter_map(|(file, tree)| Some((FileId(file), (*tree)?)));
        let demands = &mut self.source.demands;
        for (file, found) in
            trees.clone().flat_map(|(file, tree)| annotations(tree).map(move |found| (file, found)))
        {
            match found {
                Err(mistake) => demands.mistakes.push((file, mistake)),
                Ok(found) if matches!(found.kind, AnnotationKind::Off | AnnotationKind::OffFromHere) => {}
                Ok(found) if self.watch.targets.contains_key(&(file, found.target, found.kind)) => {
                    let (span, nearest) = (found.span, found.kind);
                    demands
                        .mistakes
                        .push((file, Mistake { span, flaw: Flaw::Repeated, nearest, fitting: None }));
                }
                Ok(annotation) => {
                    let key = (file, annotation.target, annotation.kind);
                    self.watch
                        .targets
                        .insert(key, demands.all.alloc(Demand { file, annotation, function: None }));
                }
            }
        }
        if self.is_watching() {
            let nodes = trees.flat_map(|(_, tree)| tree.root().descendants());
            let signatures = nodes.filter(|node| node.kind() == "signature");
            let values = signatures.flat_map(|signature| signature.children_of("value_specification"));
            self.watch.specified = values.filter_map(|value| Some(value.children().next()?.name())).collect();
        }
    }

    fn is_watching(&self) -> bool {
        !self.watch.targets.is_empty()
    }

    /// The demand on this text, which is now known to belong to `function`.
    pub(super) fn demand(
        &mut self,
        kind: AnnotationKind,
        target: Span,
        function: FunctionId,
    ) -> Option<DemandId> {
        let id = *self.watch.targets.get(&(self.file, target, kind))?;
        self.source.demands.all[id].function = Some(function);
        Some(id)
    }

    pub(super) fn demand_donor(&mut self, site: AllocId, node: Node<'t>) {
        let AllocSite { span, function, .. } = self.source.allocs[site];
        let Some(demand) = self.demand(AnnotationKind::At, span, function) else { return };
        let name = node.tree().text(self.source.demands.all[demand].annotation.variable);
        let var = match self.scope.value(name) {
            Some(&Value { meaning: Meaning::Local(var), .. }) => Some(var),
            _ => None,
        };
        self.source.demands.donors.insert(site, (demand, var));
    }

    /// A literal in an in-place function must stay static, even if a fresh cell would serve its caller.
    pub(super) fn demand_in_place(&mut self, id: FunctionId) {
        if self.demand(AnnotationKind::InPlace, self.source.functions[id].span, id).is_some() {
            for &site in &self.source.functions[id].allocs {
                let site = &mut self.source.allocs[site];
                site.frozen = site.frozen.or(site.constant.then_some(Frozen::Literal));
            }
        }
    }

    pub(super) fn watch_type(&mut self, span: Span, ty: Ty) {
        if self.is_watching() {
            self.watch.types.insert((self.file, span), ty);
        }
    }

    /// Text that is not analysed calls the originals of the functions that it names.
    pub(super) fn watch_opaque(&mut self, node: Node<'t>) {
        if !self.is_watching() {
            return;
        }
        self.watch.opaque.insert((self.file, node.span()));
        for part in node.descendants() {
            match part.kind() {
                "value_path" => {
                    let value = match part.split_path() {
                        (None, name) => self.scope.value(name.name()).cloned(),
                        _ => self.scope.resolve(part, |names| &names.values),
                    };
                    if let Some(Value { meaning: Meaning::Function(function, _), .. }) = value {
                        self.source.demands.hidden_uses.push((function, self.file, part.span()));
                    }
                }
                "package_expression" => {
                    let module = part.child("module_path").and_then(|path| self.scope.module(path));
                    self.watch_argument(module.as_ref(), part.span());
                }
                _ => {}
            }
        }
    }

    /// So does a functor, of the functions in its argument.
    pub(super) fn watch_argument(&mut self, module: Option<&Module<'t>>, span: Span) {
        let Some(names) = module.and_then(Module::names).filter(|_| self.is_watching()) else { return };
        for (_, value) in names.values.iter().filter(|(name, _)| self.watch.specified.contains(*name)) {
            if let Some(Value { meaning: Meaning::Function(function, _), .. }) = value {
                self.source.demands.hidden_uses.push((*function, self.file, span));
            }
        }
    }
}

/// Follows the calls up from every demand, and down from every in-place function.
pub fn spread_urgency(program: &mut Program) {
    let demands = &program.source.demands.all;
    if demands.is_empty() {
        return;
    }
    let (mut callers, mut callees) = (Edges::default(), Edges::default());
    for (id, instance) in program.instances.iter() {
        instance.body.walk(&mut |expr| {
            if let Form::Call(call) = &expr.form {
                callers.entry(call.target).or_default().push(id);
                callees.entry(id).or_default().push(call.target);
            }
        });
    }
    let instances_with = |wanted: fn(AnnotationKind) -> bool| -> Vec<_> {
        let chosen = demands.values().filter(|demand| wanted(demand.annotation.kind));
        let functions: FxHashSet<_> = chosen.filter_map(|demand| demand.function).collect();
        program
            .instances
            .iter()
            .filter(|found| functions.contains(&found.1.function))
            .map(|found| found.0)
            .collect()
    };
    let (demanding, in_place) =
        (instances_with(|_| true), instances_with(|kind| kind == AnnotationKind::InPlace));
    let relaying = reachable(demanding.clone(), &callers).into_iter().map(|id| (id, Urgency::Relays));
    let reusing = reachable(in_place, &callees).into_iter().chain(demanding).map(|id| (id, Urgency::Reuses));
    program.source.demands.urgency = relaying.chain(reusing).collect();
}

type Edges = FxHashMap<InstanceId, Vec<InstanceId>>;

fn reachable(mut pending: Vec<InstanceId>, edges: &Edges) -> FxHashSet<InstanceId> {
    let mut found = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(edges.get(&id).into_iter().flatten());
        }
    }
    found
}
