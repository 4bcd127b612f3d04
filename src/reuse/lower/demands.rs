//! Ties each annotation to the code that it is about, and notes what only proving a demand needs.

use super::lowerer::{Lowered, Lowerer, Meaning};
use crate::front::resolved::Resolved;
use crate::front::syntax::{AnnotationKind, Flaw, Mistake, Span, Tree, annotations};
use crate::front::tree::{Code, ExprId, ExprKind, Item, Mentions, Root, Target};
use crate::front::values::{self, Value};
use crate::reuse::core::{
    AllocId, Demand, DemandId, FileId, Form, Frozen, FunctionId, InstanceId, Program, Urgency,
};
use rustc_hash::{FxHashMap, FxHashSet};

impl Lowered<'_> {
    pub(super) fn read_demands(&mut self) {
        let trees = self
            .project
            .trees
            .iter()
            .enumerate()
            .filter_map(|(file, tree)| Some((FileId(file), tree.as_deref()?)));
        let demands = &mut self.source.demands;
        for (file, found) in trees.flat_map(|(file, tree)| annotations(tree).map(move |found| (file, found)))
        {
            match found {
                Err(mistake) => demands.mistakes.push((file, mistake)),
                Ok(found) if matches!(found.kind, AnnotationKind::Off | AnnotationKind::OffFromHere) => {}
                Ok(found) if self.demands.contains_key(&(file, found.target, found.kind)) => {
                    let (span, nearest) = (found.span, found.kind);
                    demands
                        .mistakes
                        .push((file, Mistake { span, flaw: Flaw::Repeated, nearest, fitting: None }));
                }
                Ok(annotation) => {
                    let key = (file, annotation.target, annotation.kind);
                    self.demands.insert(key, demands.all.alloc(Demand { file, annotation, function: None }));
                }
            }
        }
        if !self.demands.is_empty() {
            let nodes = self.project.trees.iter().flatten().flat_map(|tree| tree.root().descendants());
            let signatures = nodes.filter(|node| node.kind() == "signature");
            let values = signatures.flat_map(|signature| signature.children_of("value_specification"));
            self.specified = values.filter_map(|value| Some(value.children().next()?.name())).collect();
        }
    }

    /// Code that is not analysed calls the original of a function that it names.
    fn watch_use(&mut self, value: &Value, file: FileId, span: Span) {
        if let values::Meaning::Function(id, _) = value.meaning
            && let Some(function) = self.function_of(id).filter(|_| !self.demands.is_empty())
        {
            self.source.demands.hidden_uses.push((function, file, span));
        }
    }

    pub(super) fn watch_untyped(&mut self, item: &Item) {
        let (code, tree) = (&item.code, self.project.tree(item.file));
        let whole = if let Root::Opaque(mentions) = &item.root { &mentions.functions[..] } else { &[] };
        let parts = code.exprs.iter().flat_map(|(id, _)| uses(code, tree, id));
        for (target, span) in whole.iter().map(|(target, span)| (target, *span)).chain(parts) {
            if let Target::Global(value) = target {
                self.watch_use(value, item.file, span);
            }
        }
    }

    /// So does a functor, of the functions in its argument.
    pub(super) fn watch_handed(&mut self, unit: &Resolved) {
        for (names, file, span) in &unit.handed {
            let asked =
                Vec::from_iter(self.specified.iter().filter_map(|&name| names.values.get(name)?.as_ref()));
            asked.into_iter().for_each(|value| self.watch_use(value, *file, *span));
        }
    }
}

/// The names in one node, apart from its parts.
fn uses<'c>(code: &'c Code, tree: &Tree, id: ExprId) -> Vec<(&'c Target, Span)> {
    let listed =
        |mentions: &'c Mentions| mentions.functions.iter().map(|(target, span)| (target, *span)).collect();
    match &code.exprs[id].kind {
        ExprKind::Name(name) => vec![(&name.target, tree.node(code.exprs[id].node).span())],
        ExprKind::Opaque(mentions) => listed(mentions),
        ExprKind::Declare(declaration, _) => listed(&declaration.mentions),
        _ => Vec::new(),
    }
}

impl Lowerer<'_, '_> {
    /// The demand on this text, which is now known to belong to `function`.
    pub(super) fn demand(
        &mut self,
        kind: AnnotationKind,
        target: Span,
        function: FunctionId,
    ) -> Option<DemandId> {
        let id = *self.all.demands.get(&(self.item.item.file, target, kind))?;
        self.all.source.demands.all[id].function = Some(function);
        Some(id)
    }

    pub(super) fn demand_donor(&mut self, site: AllocId) {
        let span = self.all.source.allocs[site].span;
        let Some(demand) = self.demand(AnnotationKind::At, span, self.function) else { return };
        let name = self.item.tree.text(self.all.source.demands.all[demand].annotation.variable);
        let named = self
            .item
            .code
            .locals
            .iter()
            .filter(|(_, local)| local.name == name && local.scope.contains(span));
        let innermost =
            named.max_by_key(|(_, local)| local.scope.start).and_then(|(local, _)| self.meanings.get(local));
        let var = if let Some(&Meaning::Var(var)) = innermost { Some(var) } else { None };
        self.all.source.demands.donors.insert(site, (demand, var));
    }

    /// A literal in an in-place function must stay static, even if a fresh cell would serve its caller.
    pub(super) fn demand_in_place(&mut self, id: FunctionId) {
        if self.demand(AnnotationKind::InPlace, self.all.source.functions[id].span, id).is_some() {
            for &site in &self.all.source.functions[id].allocs {
                let site = &mut self.all.source.allocs[site];
                site.frozen = site.frozen.or(site.constant.then_some(Frozen::Literal));
            }
        }
    }

    pub(super) fn watch_opaque(&mut self, id: ExprId) {
        let item = self.item;
        let all = item.code.within(id).flat_map(|part| uses(item.code, item.tree, part));
        all.for_each(|(target, span)| self.watch_target(target, span));
    }

    pub(super) fn watch_mentions(&mut self, mentions: &Mentions) {
        mentions.functions.iter().for_each(|(target, span)| self.watch_target(target, *span));
    }

    fn watch_target(&mut self, target: &Target, span: Span) {
        let file = self.item.item.file;
        match target {
            _ if self.all.demands.is_empty() => {}
            Target::Global(value) => self.all.watch_use(value, file, span),
            Target::Local(local) if let Some(&Meaning::Function(function)) = self.meanings.get(*local) => {
                self.all.source.demands.hidden_uses.push((function, file, span));
            }
            _ => {}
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
