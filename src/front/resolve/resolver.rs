//! The state of resolving one unit.

use crate::front::decls::Decls;
use crate::front::ids::{DeclId, FileId, GateKey, GlobalId, UnitId};
use crate::front::namespace::{Module, Namespace, Scope, Table};
use crate::front::resolved::{Lookups, Resolved};
use crate::front::scope::head_of;
use crate::front::survey::Survey;
use crate::front::syntax::{Node, Span, Tree};
use crate::front::tree::{Code, Environment, LocalId};
use crate::front::values::{Gate, GateForm};
use crate::limits::Limit;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::sync::Arc;

pub struct Resolver<'t> {
    pub(super) trees: &'t [Option<Arc<Tree>>],
    pub(super) survey: &'t Survey,
    pub(super) decls: Decls,
    pub(super) output: Resolved,
    pub(super) unit: UnitState,
    pub(super) scope: Scope,
    pub(super) module_path: Vec<SmolStr>,
    /// `None` between items.
    pub(super) item: Option<ItemState<'t>>,
}

#[derive(Default)]
pub(super) struct UnitState {
    /// It is an installed library's.
    pub is_foreign: bool,
    /// The file that is being read, and what is left of its `Limit::Names`.
    pub budget: (FileId, usize),
    pub era: u32,
    /// That of the latest item, with its era.
    pub environment: Option<(u32, Arc<Environment>)>,
    /// The first layer inside the outermost functor, while there is one.
    pub functor_layer: Option<usize>,
    pub functors_around: usize,
    /// What may still be sealed.
    pub functions: Vec<GlobalId>,
    pub functors: Vec<GateKey>,
}

#[derive(Default)]
pub(super) struct ItemState<'t> {
    pub code: Code,
    /// The layers before the item.
    pub start: usize,
    /// For each name, its locals with the number of layers below each.
    pub locals: FxHashMap<&'t str, Vec<(LocalId, usize)>>,
    pub bound: Vec<&'t str>,
    /// The operators among `bound`.
    pub operators: Vec<&'t str>,
    pub opens: Vec<(usize, Span)>,
    /// The functions and loops around the current expression.
    pub depth: usize,
    /// Those applications of Stdlib's functors that no node has taken yet.
    pub functors: Vec<GateKey>,
}

impl<'t> Resolver<'t> {
    pub fn new(id: UnitId, trees: &'t [Option<Arc<Tree>>], survey: &'t Survey, decls: &Decls) -> Self {
        Self {
            trees,
            survey,
            decls: decls.open(id),
            output: Resolved::default(),
            unit: UnitState::default(),
            scope: Scope::default(),
            module_path: Vec::new(),
            item: None,
        }
    }

    pub(super) fn finish(self, module: Option<Module>) -> Resolved {
        Resolved { module, decls: self.decls.close(), ..self.output }
    }

    pub(super) fn id(&self) -> UnitId {
        self.decls.next().unit
    }

    pub(super) fn in_library(&self) -> bool {
        self.scope.file.in_library()
    }

    /// Runs `read`, and drops the layers that it adds.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let layers = self.scope.layers.len();
        let marks = self.item.as_ref().map(|item| (item.bound.len(), item.operators.len(), item.opens.len()));
        let result = read(self);
        self.scope.layers.truncate(layers);
        if let Some((item, (bound, operators, opens))) = self.item.as_mut().zip(marks) {
            item.operators.truncate(operators);
            item.opens.truncate(opens);
            item.bound.drain(bound..).for_each(|name| _ = item.locals.get_mut(name).and_then(Vec::pop));
        }
        result
    }

    pub(super) fn lookups(&mut self) -> &mut Lookups {
        self.output.lookups.entry(self.scope.file).or_default()
    }

    /// Notes the first name of a module path, if that leads outside the file.
    pub(super) fn note_path(&mut self, path: Node) {
        match path.split_path() {
            (_, name) if name.kind() != "module_name" => {}
            (Some(outer), _) => self.note_path(outer),
            (None, name) => {
                let found = self.scope.find(name.text(), |names| &names.modules);
                if found.is_some_and(|found| found.1 < self.scope.outer) {
                    self.lookups().modules.insert(name.text().into());
                }
            }
        }
    }

    pub(super) fn module_at(&mut self, path: Node) -> Option<Module> {
        self.note_path(path);
        self.scope.module(path).cloned()
    }

    /// What a possibly qualified path names in one table.
    pub(super) fn look_up<T: Clone>(
        &mut self,
        path: Node,
        table: impl Fn(&Namespace) -> &Table<T>,
    ) -> Option<T> {
        path.split_path().0.inspect(|&module| self.note_path(module));
        self.scope.resolve(path, table).cloned()
    }

    /// Notes that what a path leads to is taken to do what Stdlib's does, if it starts there.
    pub(super) fn rely_on(&mut self, path: Node) {
        head_of(path).inspect(|head| self.rely_on_module(head));
    }

    pub(super) fn rely_on_module(&mut self, name: &str) {
        if !self.in_library() && name != "Stdlib" && self.scope.is_stdlib_module(name) {
            self.lookups().stdlib_modules.insert(name.into());
        }
    }

    pub(super) fn add_gate(&mut self, file: FileId, form: GateForm, closed: bool) -> GateKey {
        self.output.gates.push(Gate { file, form, closed });
        GateKey { unit: self.id(), index: self.output.gates.len() as u32 - 1 }
    }

    pub(super) fn note_copied(&mut self, decl: DeclId) {
        self.output.disguises.copied.entry(decl).or_insert(self.output.items.len());
    }

    /// Whether `count` is within a limit.
    pub(super) fn within(&mut self, limit: Limit, count: usize, span: Span) -> bool {
        let holds = count <= limit.size();
        self.output.limits.extend((!holds).then_some((self.scope.file, span, limit)));
        holds
    }

    /// Whether the file may bring in so many more names at `node`.
    pub(super) fn affords_names(&mut self, count: usize, node: Node) -> bool {
        if self.in_library() || self.unit.is_foreign {
            return true;
        }
        let (file, left) = self.unit.budget;
        self.unit.budget.1 = left.saturating_sub(count);
        if count > left {
            // A named signature may stand in another file than its use.
            let span = if file == self.scope.file { node.span() } else { Span::at(0) };
            self.output.limits.extend((left > 0).then_some((file, span, Limit::Names)));
        }
        count <= left
    }
}
