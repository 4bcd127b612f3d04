//! The items of a unit. One that could not be typed is opaque as a whole.

use super::lowerer::{Lowered, Lowerer, Meaning};
use super::terms::{Definition, Term, TermForm};
use crate::front::Seals;
use crate::front::ids::UnitId;
use crate::front::tree::{self, Root};
use crate::front::types::Ty;
use crate::limits::Limit;
use crate::reuse::core::{FunctionId, Item, Primitive};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BinaryHeap;

impl Lowered<'_> {
    pub(super) fn unit(&mut self, unit: UnitId, seals: &Seals) {
        let (project, names) = (self.project, &self.project.unit(unit).names);
        self.source.limits.extend(&names.limits);
        names.unread.iter().for_each(|&file| self.note_hidden_by_flags(file));
        for (index, item) in names.items.iter().enumerate() {
            let node = project.tree(item.file).node(item.node);
            let id = self.source.items.alloc(Item {
                file: item.file,
                module: item.module.clone(),
                span: node.span(),
                structure: item.structure,
                is_expression: node.kind() == "expression_item",
                in_library: item.file.in_library(),
                in_functor: item.functors > 0,
            });
            let typed = project.item(unit, index);
            self.note_item(item.file, node, typed.is_some());
            match typed {
                Some(typed) => Lowerer::new(self, typed, id).whole(seals),
                None => self.watch_untyped(item),
            }
        }
        self.watch_handed(names);
    }
}

impl Lowerer<'_, '_> {
    fn whole(mut self, seals: &Seals) {
        let (item, code) = (self.item.item, self.function);
        let terms = match &item.root {
            Root::Definition(definition) => self.top_definition(definition),
            Root::Expression(id) => vec![self.expression(*id)],
            Root::Opaque(_) => Vec::new(),
        };
        let span = self.all.source.items[self.id].span;
        let body = Term::primitive(Primitive::Keep, terms, span);
        self.all.definitions.insert(code, Definition::new(&self.item.typing.table, body));
        for &(global, local) in &item.globals {
            let Some(meaning) = self.meanings.get(local).filter(|own| !matches!(own, Meaning::Var(_))) else {
                continue;
            };
            if let Meaning::Function(id) = *meaning {
                self.all.source.functions[id].unique |= seals.has_function(global);
            }
            self.all.globals.insert(global, meaning.clone());
        }
        self.keep_model_uncopied(span);
        self.bound_copies();
        self.keep_identities();
        self.keep_uncopied_loops();
        self.keep_inlined_callees(span);
        self.name_unused_functions();
        self.close_functions();
        let functions = &self.all.source.functions;
        self.all.roots.extend(self.functions.iter().filter(|&&id| functions[id].parent.is_none()));
    }

    fn top_definition(&mut self, definition: &tree::Definition) -> Vec<Term> {
        self.function_group(definition, None);
        let mut terms = Vec::new();
        for binding in &definition.values {
            let term = self.value(binding).term;
            let constant = |term: &Term| {
                if let TermForm::Constant(constant) = term.form { Some(constant) } else { None }
            };
            let meaning = match &term.form {
                TermForm::Alloc(alloc)
                    if alloc.base.is_none()
                        && self.all.project.decls.constructor(alloc.constructor).layout.is_some()
                        && self.is_constant(&term) =>
                {
                    let fields = alloc.fields.iter().map(|field| field.as_ref().and_then(constant));
                    Some(Meaning::Literal(alloc.constructor, fields.collect()))
                }
                _ => constant(&term).map(Meaning::Constant),
            };
            self.meanings.extend(self.item.code.plain_variable(binding.pattern).zip(meaning));
            terms.push(term);
        }
        terms
    }

    /// A function gets no copy if too many levels of functions in it may have theirs.
    fn bound_copies(&mut self) {
        let mut levels: FxHashMap<FunctionId, usize> = FxHashMap::default();
        for id in self.functions.clone().into_iter().rev() {
            let (function, inside) = (&self.all.source.functions[id], levels.get(&id).copied().unwrap_or(0));
            if let Some(parent) = function.parent {
                let around = levels.entry(parent).or_default();
                *around = (inside + usize::from(function.binding.is_some())).max(*around);
            }
            if let Some(name) = function.binding.as_ref().map(|binding| binding.name)
                && !self.within(Limit::Copies, inside, name)
            {
                self.all.source.functions[id].unique = true;
            }
        }
    }

    /// A local function that nothing names must still compile, so its parent counts as naming it. The last
    /// goes first, since it may name earlier ones.
    fn name_unused_functions(&mut self) {
        let (mut reached, mut unnamed) = (FxHashSet::default(), BinaryHeap::new());
        let mut pending = self.functions.clone();
        pending.retain(|&id| self.all.source.functions[id].parent.is_none());
        loop {
            while let Some(id) = pending.pop() {
                let (source, function) = (&self.all.source, &self.all.source.functions[id]);
                if function.item == self.id && reached.insert(id) {
                    pending.extend(function.references.iter().map(|&id| source.references[id].target));
                    let named =
                        function.children.iter().filter(|&&id| source.functions[id].binding.is_some());
                    unnamed.extend(named.map(|&child| (child, id)));
                }
            }
            let Some((id, parent)) = unnamed.pop() else { return };
            if !reached.contains(&id) {
                self.name_in(parent, id);
                pending.push(id);
            }
        }
    }

    fn name_in(&mut self, parent: FunctionId, id: FunctionId) {
        let span = self.all.source.functions[id].span;
        self.function = parent;
        let reference = self.refer(id, span, None, &[]);
        let body = std::mem::replace(&mut self.all.definitions[parent].body, Term::constant(span));
        let (span, mention) = (body.span, Term::leaf(TermForm::Function(reference, Ty::ANY), span));
        self.all.definitions[parent].body = Term::sequence(vec![mention, body], span);
    }

    /// A function also needs what the local functions that it names have captured.
    fn close_functions(&mut self) {
        let Lowered { source, definitions, locals, .. } = self.all;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &function in self.functions.iter().rev() {
                let targets =
                    source.functions[function].references.iter().map(|&id| source.references[id].target);
                let inherited = targets.flat_map(|target| &definitions[target].captured);
                let foreign = inherited.filter(|&&var| locals[var].owner != function);
                let mut captured =
                    Vec::from_iter(definitions[function].captured.iter().chain(foreign).copied());
                captured.sort();
                captured.dedup();
                changed |= captured != definitions[function].captured;
                definitions[function].captured = captured;
            }
        }
    }
}
