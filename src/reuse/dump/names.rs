//! What a dump calls instances, variables, allocations and cells.

use crate::reuse::core::{
    AllocId, CellId, ConstructorId, Donor, Form, FunctionId, Instance, InstanceId, Kind, Origin, Pattern,
    Program, TypeId, Var,
};
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

pub struct Names<'p> {
    pub program: &'p Program,
    instances: ArenaMap<InstanceId, String>,
}

/// The names inside one instance.
pub struct Locals<'n, 'p> {
    pub names: &'n Names<'p>,
    pub instance: &'p Instance,
    variables: FxHashMap<Var, String>,
    cells: FxHashMap<CellId, String>,
    counts: Counts,
}

/// How often each name has been given out.
#[derive(Default)]
pub struct Counts(FxHashMap<String, usize>);

impl Counts {
    pub fn next(&mut self, name: &str) -> usize {
        *self.0.entry(name.into()).and_modify(|count| *count += 1).or_insert(1)
    }

    pub fn distinct(&mut self, name: &str) -> String {
        match self.next(name) {
            count if name.is_empty() => format!("%{count}"),
            1 => name.into(),
            count => format!("{name}/{count}"),
        }
    }
}

pub fn list(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}

impl<'p> Names<'p> {
    pub fn of(program: &'p Program) -> Self {
        let (mut names, mut counts) = (Self { program, instances: ArenaMap::default() }, Counts::default());
        for (id, instance) in program.instances.iter() {
            let (name, is_form) =
                (names.function(instance.function), program.source.in_library(instance.function));
            names.instances.insert(id, if is_form { name } else { counts.distinct(&name) });
        }
        names
    }

    /// The user's instances, in the order of the text.
    pub fn own(&self) -> Vec<InstanceId> {
        let Program { instances, source, .. } = self.program;
        let own = instances.iter().filter(|(_, instance)| !source.in_library(instance.function));
        let mut own = Vec::from_iter(own.map(|(id, _)| id));
        own.sort_by_key(|&id| {
            let function = instances[id].function;
            (source.item_of(function).file, source.functions[function].span.start)
        });
        own
    }

    pub fn instance(&self, id: InstanceId) -> &str {
        &self.instances[id]
    }

    pub fn function(&self, id: FunctionId) -> String {
        let source = &self.program.source;
        let step = |id: FunctionId| match &source.functions[id] {
            function if function.binding.is_some() => &*function.name,
            function if function.parent.is_some() => "(fun)",
            _ => "(item)",
        };
        let mut path = Vec::from_iter(source.outwards(id).map(step));
        path.extend(Some(&*source.item_of(id).module).filter(|module| !module.is_empty()));
        path.extend(source.in_library(id).then_some("Stdlib"));
        path.reverse();
        path.join(".")
    }

    /// Without the type's arguments.
    pub fn ty(&self, ty: TypeId) -> String {
        let types = &self.program.types;
        match types.decl_of(ty).map(|decl| &*types.decls[decl].name) {
            None if ty == TypeId::IMMEDIATE => "imm".into(),
            None => "_".into(),
            Some("") => {
                let fields = types.fields(Kind { ty, constructor: 0 });
                format!("({})", list(fields.iter().map(|&field| self.ty(field)), " * "))
            }
            Some(name) => name.into(),
        }
    }

    /// A record goes by its type.
    pub fn constructor(&self, id: ConstructorId) -> &'p str {
        let types = &self.program.types;
        match (&*types.constructor(id).name, &*types.decls[id.decl].name) {
            ("::", _) => "(::)",
            ("", "") => "tuple",
            ("", name) | (name, _) => name,
        }
    }

    pub fn kind(&self, kind: Kind) -> &'p str {
        let decl = self.program.types.decl_of(kind.ty);
        decl.map_or("_", |decl| self.constructor(ConstructorId { decl, index: kind.constructor }))
    }

    pub fn alloc(&self, site: AllocId) -> String {
        let source = &self.program.source;
        let alloc = &source.allocs[site];
        let siblings = source.functions[alloc.function].allocs.iter();
        let earlier = siblings.filter(|&&other| (source.allocs[other].span, other) < (alloc.span, site));
        format!("{}#{}", self.constructor(alloc.constructor), earlier.count() + 1)
    }

    pub fn inside(&self, id: InstanceId) -> Locals<'_, 'p> {
        let instance = &self.program.instances[id];
        let (variables, cells, counts) = Default::default();
        let mut locals = Locals { names: self, instance, variables, cells, counts };
        instance.parameters.iter().for_each(|&(var, _)| locals.declare(var));
        instance.body.walk(&mut |expr| match &expr.form {
            Form::Bind(bindings, _) => bindings.iter().for_each(|&(var, _)| locals.declare(var)),
            Form::Match(_, arms) => arms.iter().for_each(|arm| locals.declare_all(&arm.pattern)),
            Form::Var(var) | Form::NewRef(var, ..) => locals.declare(*var),
            Form::Call(call) => call.arguments.iter().for_each(|&var| locals.declare(var)),
            _ => {}
        });
        locals
    }
}

impl Locals<'_, '_> {
    fn declare(&mut self, var: Var) {
        let name = &self.names.program.source.variables[var].name;
        self.variables.entry(var).or_insert_with(|| self.counts.distinct(name));
    }

    fn declare_all(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Any | Pattern::Constant(_) => {}
            Pattern::Bind { var, inner, cell } => {
                self.declare(*var);
                self.declare_all(inner);
                if let Some(cell) = *cell {
                    self.cells.entry(cell).or_insert_with(|| self.variables[var].clone());
                }
            }
            Pattern::Cell { fields, cell, .. } => {
                if let Some(cell) = *cell {
                    self.cells.entry(cell).or_insert_with(|| format!("@{}", self.counts.next("@")));
                }
                fields.iter().for_each(|field| self.declare_all(field));
            }
            Pattern::Or(alternatives) => alternatives.iter().for_each(|pattern| self.declare_all(pattern)),
            Pattern::Opaque(vars) => vars.iter().for_each(|&var| self.declare(var)),
        }
    }

    pub fn var(&self, var: Var) -> String {
        let written = || self.names.program.source.variables[var].name.to_string();
        self.variables.get(&var).cloned().unwrap_or_else(written)
    }

    pub fn donor(&self, donor: Donor) -> &str {
        match donor {
            Donor::Matched(cell) => self.cells.get(&cell).map_or("@", String::as_str),
            Donor::Base => "its base",
            Donor::Spare => "the spare",
        }
    }

    /// The instance that runs when a function value is called.
    pub fn origin(&self, origin: Origin) -> &str {
        self.names.instance(match origin {
            Origin::Mention(index) => self.instance.mentions[index].target,
            Origin::Parameter(index) => self.instance.closures[index],
        })
    }
}
