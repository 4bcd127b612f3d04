//! Makes the instances of functions: one for each way that a function's types and function
//! arguments are fixed. `closures` lowers the body of each.

use super::terms::Terms;
use crate::front::syntax::Span;
use crate::front::types::{Shape, Ty, TypeTable};
use crate::limits::Limit;
use crate::reuse::core::{
    Expr, FileId, Form, FunctionId, Instance, InstanceId, Origin, SourceMap, TypeId, Types, Var, Variable,
};
use la_arena::{Arena, ArenaMap};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// The parts of a type that are looked at. The rest is opaque.
const MAX_TYPE_SIZE: usize = 128;
/// `Limit::Instances`, for one of our own forms.
const LIBRARY_INSTANCE_BUDGET: usize = 2_000_000;

/// The type of each generalised variable, with the depth of the function that quantifies it.
pub type Substitution = Rc<[(Ty, TypeId, usize)]>;

/// A known closure as an input: the instance that it runs, and which parameters it still lacks.
pub type Input = Option<(InstanceId, Rc<[usize]>)>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub function: FunctionId,
    pub types: Substitution,
    /// The captured variables, then the parameters.
    pub inputs: Vec<Input>,
}

#[derive(Clone)]
pub struct Closure {
    pub origin: Origin,
    pub target: InstanceId,
    /// The target's parameters, as far as they are given.
    pub data: Vec<Option<Var>>,
    pub closures: Vec<Origin>,
    /// It has not been stored in a variable since its function was named.
    pub direct: bool,
}

/// What lowering needs to know of an instance beyond `core::Instance`.
pub struct Header {
    pub key: Key,
    /// The inputs that are closures.
    pub known: Vec<(Var, Closure)>,
    /// Where each source parameter starts among the instance's parameters.
    pub positions: Vec<usize>,
    depth: usize,
}

pub struct Instances<'b> {
    pub terms: &'b Terms,
    pub types: Types,
    pub variables: Arena<Variable>,
    pub instances: Arena<Instance>,
    pub headers: ArenaMap<InstanceId, Rc<Header>>,
    pub limits: Vec<(FileId, Span, Limit)>,
    /// The functions that lead to an allocation that may be edited.
    pub builders: FxHashSet<FunctionId>,
    /// The functions of a structure that are used as values.
    pub as_values: FxHashSet<FunctionId>,
    known: FxHashMap<Key, InstanceId>,
    spent: FxHashMap<FunctionId, usize>,
    pub pending: VecDeque<InstanceId>,
    pub general: Vec<(FunctionId, InstanceId)>,
}

fn builders(source: &SourceMap) -> FxHashSet<FunctionId> {
    let mut callers: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for reference in source.references.values().filter(|it| !source.functions[it.function].off) {
        callers.entry(reference.target).or_default().push(reference.function);
    }
    let editable = source.allocs.values().filter(|site| site.frozen.is_none());
    let (mut pending, mut found) = (Vec::from_iter(editable.map(|site| site.function)), FxHashSet::default());
    while let Some(function) = pending.pop() {
        found.insert(function);
        pending.extend(callers.remove(&function).into_iter().flatten());
    }
    found
}

impl<'b> Instances<'b> {
    pub fn new(terms: &'b Terms, variables: Arena<Variable>) -> Self {
        let (types, builders) = (Types::new(terms.decls.share()), builders(&terms.source));
        let (instances, headers, limits, known, spent, pending, general) = Default::default();
        Self {
            terms,
            types,
            variables,
            instances,
            headers,
            limits,
            builders,
            as_values: FxHashSet::default(),
            known,
            spent,
            pending,
            general,
        }
    }

    /// The instance of a top-level function that assumes nothing of its callers.
    pub fn general(&mut self, function: FunctionId) {
        let inputs = vec![None; self.terms.definitions[function].parameters.len()];
        self.get(Key { function, types: Rc::new([]), inputs });
    }

    pub fn has_room(&self, key: &Key) -> bool {
        let library = self.terms.source.in_library(key.function);
        let budget = if library { LIBRARY_INSTANCE_BUDGET } else { Limit::Instances.size() };
        self.known.contains_key(key) || self.spent.get(&key.function).is_none_or(|&spent| spent < budget)
    }

    /// What keeps a closure from staying known when it is passed on.
    pub fn limit_of(&self, closure: &Closure) -> Option<Limit> {
        let sizes = [
            (Limit::Closures, self.headers[closure.target].depth + 1),
            (Limit::Captures, closure.data.len()),
        ];
        sizes.into_iter().find(|(limit, size)| *size > limit.size()).map(|found| found.0)
    }

    pub fn get(&mut self, key: Key) -> InstanceId {
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let (definition, function) =
            (&self.terms.definitions[key.function], &self.terms.source.functions[key.function]);
        let sources =
            definition.captured.iter().chain(definition.parameters.iter().map(|parameter| &parameter.0));
        let (mut parameters, mut closures) = (Vec::new(), Vec::new());
        let (mut known, mut positions, mut depth) = (Vec::new(), Vec::new(), 0);
        for (&var, input) in sources.zip(&key.inputs) {
            positions.push(parameters.len());
            let Some((target, missing)) = input else {
                parameters
                    .push((var, self.monomorphic(&definition.table, self.terms.locals[var].ty, &key.types)));
                continue;
            };
            let inner = &self.instances[*target];
            let held = inner.parameters.iter().enumerate().map(|(index, &(_, ty))| {
                let var = (!missing.contains(&index)).then(|| self.variables.alloc(Variable::default()))?;
                parameters.push((var, ty));
                Some(var)
            });
            let (data, first) = (held.collect(), closures.len());
            closures.extend([*target].iter().chain(&inner.closures));
            let (origin, nested) =
                (Origin::Parameter(first), (first + 1..closures.len()).map(Origin::Parameter).collect());
            known.push((var, Closure { origin, target: *target, data, closures: nested, direct: false }));
            depth = depth.max(self.headers[*target].depth + 1);
        }
        let result = self.monomorphic(&definition.table, definition.result, &key.types);
        let body = Expr::new(Form::Shared, Span::default());
        let id = self.instances.alloc(Instance {
            function: key.function,
            parameters,
            closures,
            result,
            body,
            mentions: Vec::new(),
        });
        if function.parent.is_none() && key.types.is_empty() && known.is_empty() {
            self.general.push((key.function, id));
        }
        *self.spent.entry(key.function).or_default() += function.span.range().len();
        positions.drain(..definition.captured.len());
        self.headers.insert(id, Rc::new(Header { key: key.clone(), known, positions, depth }));
        self.known.insert(key, id);
        self.pending.push_back(id);
        id
    }

    pub fn monomorphic(&self, table: &TypeTable, ty: Ty, types: &[(Ty, TypeId, usize)]) -> TypeId {
        self.settled(self.monomorphic_within(table, ty, types, &mut { MAX_TYPE_SIZE }))
    }

    /// Gives an id to every type that this one leads to, while there is only one thread.
    pub fn settled(&self, ty: TypeId) -> TypeId {
        self.types.kinds(ty);
        ty
    }

    fn monomorphic_within(
        &self,
        table: &TypeTable,
        ty: Ty,
        types: &[(Ty, TypeId, usize)],
        parts: &mut usize,
    ) -> TypeId {
        let ty = table.find(ty);
        match table.shape(ty) {
            Shape::Data(_, inner) if inner.len() > *parts => TypeId::OPAQUE,
            Shape::Data(decl, inner) => {
                *parts -= inner.len();
                self.types
                    .apply(*decl, inner.iter().map(|&ty| self.monomorphic_within(table, ty, types, parts)))
            }
            _ => types.iter().find(|entry| entry.0 == ty).map_or(TypeId::OPAQUE, |entry| entry.1),
        }
    }

    /// The types of the functions around `function`, which every instance of it shares.
    pub fn inherited(&self, function: FunctionId, current: &Substitution) -> Vec<(Ty, TypeId, usize)> {
        let depth = self.terms.definitions[function].depth;
        current.iter().filter(|entry| entry.2 < depth).copied().collect()
    }

    /// The substitution under which `function` has the type `used`, which is one of `table`.
    pub fn specialised(
        &self,
        function: FunctionId,
        table: &TypeTable,
        used: Ty,
        current: &Substitution,
    ) -> Substitution {
        let definition = &self.terms.definitions[function];
        let mut types = self.inherited(function, current);
        let mut pending = vec![(definition.ty, used)];
        while let Some((scheme, used)) = pending.pop() {
            let scheme = definition.table.find(scheme);
            match (definition.table.shape(scheme), table.shape(used)) {
                (Shape::Data(a, xs), Shape::Data(b, ys)) if a == b => {
                    pending.extend(xs.iter().copied().zip(ys.iter().copied()))
                }
                (Shape::Arrow(a, from, to), Shape::Arrow(b, used_from, used_to)) if a == b => {
                    pending.extend([(*from, *used_from), (*to, *used_to)]);
                }
                _ if definition.table.is_generic(scheme) && types.iter().all(|entry| entry.0 != scheme) => {
                    let ty = self.monomorphic(table, used, current);
                    types.extend((ty != TypeId::OPAQUE).then_some((scheme, ty, definition.depth)));
                }
                _ => {}
            }
        }
        types.into()
    }
}
