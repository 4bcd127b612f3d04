//! The names in code: binding locals, and looking up values, constructors and labels.

use super::resolver::{ItemState, Resolver};
use crate::front::namespace::{Module, Namespace, Table};
use crate::front::scope::{STDLIB_LAYER, Written, head_of, label, qualifier};
use crate::front::syntax::{Node, Span};
use crate::front::tree::{Constructor, Labels, Local, LocalId, LocalKind, Mentions, Name, Target};
use crate::front::values::{Meaning, Value};
use rustc_hash::FxHashSet;

impl<'t> Resolver<'t> {
    pub(super) fn state(&mut self) -> &mut ItemState<'t> {
        self.item.as_mut().expect("code is read inside an item")
    }

    pub(super) fn new_local(&mut self, name: &str, kind: LocalKind) -> LocalId {
        self.state().code.locals.alloc(Local { name: name.into(), kind, scope: Span::default() })
    }

    pub(super) fn bind(&mut self, locals: &[(&'t str, LocalId)], scope: Span) {
        let layers = self.scope.layers.len();
        let item = self.state();
        for &(name, local) in locals {
            item.code.locals[local].scope = scope;
            item.locals.entry(name).or_default().push((local, layers));
            item.bound.push(name);
            item.operators.extend((!name.chars().all(is_in_word)).then_some(name));
        }
    }

    pub(super) fn open_locally(&mut self, module: Option<Module>, span: Span) {
        let layer = self.scope.layers.len();
        self.state().opens.push((layer, span));
        self.scope.open(module.as_ref());
    }

    /// The innermost local of this name, with the number of layers below it.
    fn local(&self, name: &str) -> Option<(LocalId, usize)> {
        self.item.as_ref()?.locals.get(name)?.last().copied()
    }

    fn is_seen(&self, local: LocalId) -> bool {
        self.item.as_ref().is_some_and(|item| item.code.locals[local].kind != LocalKind::Unseen)
    }

    /// The first layer whose names may exist only at run time.
    fn dynamic_layer(&self) -> usize {
        self.unit.functor_layer.or(self.item.as_ref().map(|item| item.start)).unwrap_or(usize::MAX)
    }

    pub(super) fn has_dynamic_layers(&self) -> bool {
        // A local `open` of a whole unit brings in nothing of the kind.
        self.unit.functor_layer.is_some()
            || self.scope.layers.iter().skip(self.dynamic_layer()).any(|layer| layer.units.is_empty())
    }

    pub(super) fn is_dynamic<T>(&self, name: &str, table: impl Fn(&Namespace) -> &Table<T>) -> bool {
        self.has_dynamic_layers()
            && self.scope.layer_of(name, table).is_some_and(|layer| layer >= self.dynamic_layer())
    }

    fn is_dynamic_path(&self, module: Node) -> bool {
        head_of(module).is_none_or(|head| self.is_dynamic(head, |names| &names.modules))
    }

    /// What a bare name means, with the layer that decides that unless a local does.
    fn target(&self, name: &str) -> (Target, Option<usize>) {
        let local = self.local(name);
        let floor = local.map_or(0, |local| local.1);
        let mut above = self.scope.layers.iter().enumerate().skip(floor);
        let Some((index, layer)) = above.rfind(|(_, layer)| layer.partial || layer.values.contains_key(name))
        else {
            return (local.map_or(Target::Unknown, |local| Target::Local(local.0)), None);
        };
        let target = match (layer.values.get(name), local) {
            (Some(Some(value)), _) => Target::Global(Box::new(value.clone())),
            (_, Some((local, _))) if self.is_seen(local) => Target::MaybeLocal(local),
            _ => Target::Unknown,
        };
        (target, Some(index))
    }

    /// A use of an unqualified name.
    pub(super) fn name(&mut self, name: &str) -> Name {
        let ((target, layer), local) = (self.target(name), self.local(name));
        let is_known = matches!(target, Target::Local(_) | Target::Global(_));
        let from_stdlib = is_known && layer == Some(STDLIB_LAYER);
        if is_known {
            let passed =
                &self.scope.layers[layer.map_or(local.map_or(0, |local| local.1), |layer| layer + 1)..];
            let installed = Vec::from_iter(
                passed.iter().flat_map(|layer| &layer.installed).map(|&unit| (unit, name.into())),
            );
            self.lookups().not_installed.extend(installed);
        }
        if from_stdlib && !self.scope.layers[STDLIB_LAYER].versioned.iter().any(|other| other == name) {
            self.lookups().stdlib_values.insert(name.into());
        }
        let is_hidden = !is_known
            && self.scope.before_unknown().is_some_and(|before| {
                matches!(target, Target::MaybeLocal(_)) || before.find(name, |names| &names.values).is_some()
            });
        let is_dynamic = !is_static(&target) && layer.is_some_and(|layer| layer >= self.dynamic_layer());
        Name { target, from_stdlib, is_dynamic, is_hidden }
    }

    pub(super) fn path(&mut self, path: Node<'t>) -> Name {
        let (Some(module), _) = path.split_path() else { return self.name(path.split_path().1.name()) };
        let value = self.look_up(path, |names| &names.values);
        if value.as_ref().is_some_and(|value| !matches!(value.meaning, Meaning::Declared)) {
            self.rely_on(module);
        }
        let is_hidden = value.is_none()
            && self
                .scope
                .before_unknown()
                .is_some_and(|before| before.resolve(path, |names| &names.values).is_some());
        let target = global(value);
        let is_dynamic = !is_static(&target) && self.is_dynamic_path(module);
        Name { target, from_stdlib: self.scope.starts_in_stdlib(module), is_dynamic, is_hidden }
    }

    pub(super) fn constructor(&mut self, node: Node<'t>) -> Constructor {
        let written = Written::of(node);
        written.qualifier().inspect(|&module| self.note_path(module));
        let lexical = self.scope.constructor(written);
        Constructor { name: written.name().into(), lexical, is_dynamic: self.constructor_is_dynamic(node) }
    }

    pub(super) fn constructor_is_dynamic(&self, node: Node<'t>) -> bool {
        let written = Written::of(node);
        self.has_dynamic_layers()
            && self.scope.constructor(written).is_none()
            && match written.qualifier() {
                Some(module) => self.is_dynamic_path(module),
                None => self.is_dynamic(written.name(), |names| &names.constructors),
            }
    }

    /// They are `complete` if they must be all of the record's.
    pub(super) fn labels(&mut self, paths: &[Node<'t>], complete: bool) -> Box<Labels> {
        qualifier(paths).inspect(|&module| self.note_path(module));
        let names = paths.iter().map(|&path| label(path).into()).collect();
        Box::new(Labels { names, lexical: self.scope.record(paths, complete, &self.decls) })
    }

    pub(super) fn local_operators(&self) -> Vec<LocalId> {
        let operators = self.item.iter().flat_map(|item| &item.operators);
        operators.filter_map(|name| Some(self.local(name)?.0)).collect()
    }

    pub(super) fn mentions(&mut self, node: Node<'t>) -> Mentions {
        let mut seen = FxHashSet::default();
        // A name may follow a character literal at once.
        let words = node.text().split(|letter| !is_in_word(letter));
        let words =
            words.flat_map(|word| word.match_indices('\'').map(|(at, _)| &word[at + 1..]).chain([word]));
        let locals = words.filter(|word| seen.insert(*word)).filter_map(|word| Some(self.local(word)?.0));
        let locals = locals.chain(self.local_operators()).collect();
        let mut functions = Vec::new();
        for part in node.descendants() {
            match part.kind() {
                "value_path" => {
                    let target = match part.split_path() {
                        (None, name) => self.target(name.name()).0,
                        _ => global(self.scope.resolve(part, |names| &names.values).cloned()),
                    };
                    functions.extend(self.is_function(&target).then(|| (target, part.span())));
                }
                "package_expression" => {
                    let module = part.child("module_path").and_then(|path| self.scope.module(path));
                    self.note_handed(module.cloned(), part.span());
                }
                _ => {}
            }
        }
        Mentions { locals, functions, is_dynamic: self.has_dynamic_layers() }
    }

    fn is_function(&mut self, target: &Target) -> bool {
        match target {
            Target::Local(local) => matches!(self.state().code.locals[*local].kind, LocalKind::Function(_)),
            Target::Global(value) => matches!(value.meaning, Meaning::Function(..)),
            Target::MaybeLocal(_) | Target::Unknown => false,
        }
    }
}

pub fn global(value: Option<Value>) -> Target {
    value.map_or(Target::Unknown, |value| Target::Global(Box::new(value)))
}

fn is_static(target: &Target) -> bool {
    matches!(target, Target::Global(value) if value.is_static)
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}
