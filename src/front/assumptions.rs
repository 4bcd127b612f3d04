//! Notes what each file takes the names from outside it to mean, for the compiler to confirm.

use super::Bridge;
use super::scope::{Module, Scope};
use super::type_expr::Variables;
use super::units::{Project, Reach, Surroundings, Unit};
use crate::front::syntax::Node;
use crate::reuse::core::{Assumed, Audience, DeclId, FileId};
use memchr::memmem;

impl<'t> Bridge<'t> {
    fn assumed(&mut self, file: FileId) -> &mut Assumed {
        self.units.assumed.entry(file).or_default()
    }

    /// Notes a path that starts at one of Stdlib's modules by its bare name.
    pub(super) fn assume_module(&mut self, path: Node<'t>) {
        let head = path.descendants().find(|node| node.kind() == "module_name");
        head.inspect(|head| self.assume_stdlib_module(head.text()));
    }

    pub(super) fn assume_stdlib_module(&mut self, name: &str) {
        if !self.in_library && name != "Stdlib" && self.is_stdlib_module(name) {
            self.assumed(self.file).stdlib_modules.insert(name.into());
        }
    }

    /// An installed library exports no marker, so an edit of its cells repeats the definition of their type.
    pub(super) fn assume_definition(&mut self, binding: Node<'t>, decl: DeclId) {
        let Some(body) = binding.field("body").filter(|_| self.reach == Reach::Foreign) else { return };
        let (variables, name) = (Variables::of(binding).names, &self.types.decls[decl].name);
        let ty = if variables.is_empty() {
            name.to_string()
        } else {
            format!("({}) {name}", variables.join(", "))
        };
        let body = Vec::from_iter(body.text().split_whitespace()).join(" ");
        let definition = format!("open {} type nonrec {ty} = {ty} = {body}", self.module_path.join("."));
        self.units.foreign_types.insert(decl, definition);
    }

    /// For the file that has just been entered.
    pub(super) fn assume_surroundings(&mut self, unit: &Unit) {
        let has_stdlib = unit.surroundings == Surroundings::Unseen || self.is_stdlib_module("Stdlib");
        let audience = match unit.interface {
            _ if unit.reach != Reach::Published => Audience::Project,
            Some(interface) if interface != self.file => Audience::Library,
            _ => Audience::Everyone,
        };
        let hides_types =
            has_stdlib && !self.predefined.names.types.keys().all(|name| self.is_predefined(name));
        let assumed = self.assumed(self.file);
        (assumed.has_stdlib, assumed.hides_types, assumed.audience) = (has_stdlib, hides_types, audience);
    }

    /// What we add at the top of a file comes after the modules that the build opens, and needs these as they were.
    pub(super) fn can_print_header(&self) -> bool {
        let is_itself = |(name, own): (&&str, &Option<_>)| {
            self.scope.find(name, |names| &names.constructors).map(|found| *found.0) == *own
        };
        self.is_stdlib_module("Stdlib") && self.predefined.names.constructors.iter().all(is_itself)
    }

    /// `top` is the scope that the file started with. This comes last, since a named signature is read at each use.
    pub(super) fn assume_lookups(
        &mut self,
        file: FileId,
        unit: &Unit,
        top: &Scope<'t>,
        project: &Project<'t>,
    ) {
        let text = self.trees[file.0].map_or("", |tree| tree.root().text());
        let assumed = self.assumed(file);
        assumed.stdlib_values = top.outside.stdlib_values.borrow().iter().map(|&name| name.into()).collect();
        for (unit, name) in top.outside.not_installed.take() {
            assumed.lacking.entry(project.units[unit].name.clone()).or_default().insert(name);
        }
        let heads = top.outside.modules.borrow();
        let mut pending: Vec<_> =
            heads.iter().map(|head| (format!("{head}."), top.module_named(&[head]))).collect();
        for path in unit.opened.iter().map(|path| Vec::from_iter(path.split('.'))) {
            let qualifier = if path.len() == 1 { String::new() } else { format!("{}.", path[0]) };
            pending.push((qualifier, top.module_named(&path[..1])));
        }
        while let Some((qualifier, module)) = pending.pop() {
            let Some(names) = module.as_ref().and_then(Module::names) else { continue };
            let Some(index) = project.unit_of(names) else { continue };
            if project.units[index].wrapper.is_none() {
                assumed.units.entry(index).or_insert(qualifier);
            } else if !qualifier.is_empty() {
                // The file depends on all of a wrapper already, so a member too many does no harm.
                let members = names.modules.iter();
                let named =
                    members.filter(|member| memmem::find(text.as_bytes(), member.0.as_bytes()).is_some());
                pending.extend(named.map(|(name, module)| (format!("{qualifier}{name}."), module.clone())));
            }
        }
    }
}
