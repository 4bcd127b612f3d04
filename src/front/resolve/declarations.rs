//! Type definitions: their names, and the header that the compiler gives each constructor.

use super::resolver::Resolver;
use super::type_expr::Variables;
use crate::front::decls::{Constructor, Decl, Field, Layout, Template};
use crate::front::ids::{ConstructorId, DeclId};
use crate::front::namespace::{Namespace, TypeName};
use crate::front::survey::constructor_name;
use crate::front::syntax::Node;
use rustc_hash::FxHashSet;

/// How long a chain of abbreviations within one definition is followed.
const ALIAS_PASSES: usize = 3;

impl<'t> Resolver<'t> {
    pub(super) fn type_definition(&mut self, node: Node<'t>) -> Namespace {
        let mut names = Namespace::default();
        let bindings: Vec<_> = node.children_of("type_binding").collect();
        let recursive = !node.has_token("nonrec");
        let mark = self.scope.layers.len();

        let mut own = Vec::new();
        for &binding in &bindings {
            let Some(name) = defined_name(binding) else { continue };
            let decl =
                (!is_abbreviation(binding) || self.has_tags(binding)).then(|| self.new_decl(binding, name));
            own.extend(decl.map(|decl| (binding, decl)));
            names.types.insert(name.into(), decl.map(|decl| self.nominal(binding, decl)));
        }
        let abbreviations: Vec<_> = bindings
            .iter()
            .filter(|binding| is_abbreviation(**binding) && !self.has_tags(**binding))
            .collect();
        for _ in 0..abbreviations.len().min(ALIAS_PASSES) {
            self.enter_group(recursive, &names);
            for &&binding in &abbreviations {
                names
                    .types
                    .extend(defined_name(binding).map(|name| (name.into(), self.abbreviation(binding))));
            }
            self.scope.layers.truncate(mark);
        }
        self.enter_group(recursive, &names);
        for &(binding, decl) in &own {
            self.fill_decl(binding, decl);
            self.decls[decl].repeated = self.repeated(binding, decl);
        }
        self.scope.layers.truncate(mark);
        let breadth = |&(_, id): &(Node, DeclId)| (id, self.decls.breadth(id, &self.decls[id]));
        for (id, (large, wide)) in Vec::from_iter(own.iter().map(breadth)) {
            (self.decls[id].large, self.decls[id].wide) = (large, wide);
        }

        for binding in bindings {
            let named = defined_name(binding).and_then(|name| names.types.get(name)?.clone());
            self.export_constructors(binding, named.as_ref(), &mut names);
        }
        hide_repeated(node, &mut names);
        names
    }

    /// Inside its own definition an abbreviation is abstract to the compiler, yet may be `float`.
    fn enter_group(&mut self, recursive: bool, names: &Namespace) {
        if recursive {
            let mut inside = names.clone();
            for name in inside.types.values_mut().flatten() {
                name.float = name.float.filter(|float| !float);
            }
            self.scope.push(inside);
        }
    }

    /// Whether it is ``type t = [ `A | `B of u ]``, with nothing inherited. That is followed as if it were a variant.
    fn has_tags(&self, binding: Node) -> bool {
        let is_plain = |body: Node| {
            body.kind() == "polymorphic_variant_type"
                && body.has_token("[")
                && body.children().all(|part| part.kind() == "tag_specification" && !part.has_token("&"))
        };
        binding.field("body").is_some_and(is_plain)
            && !(self.unit.is_foreign || binding.has_token("private"))
            && !binding.descendants().any(|part| matches!(part.kind(), "type_variable" | "type_constraint"))
    }

    fn new_decl(&mut self, binding: Node<'t>, name: &str) -> DeclId {
        let arity = Variables::of(binding).names.len();
        self.decls.add(Decl { name: name.into(), arity, home: self.module_path.clone(), ..Decl::default() })
    }

    /// An installed library can't be made to show that it is the one that was read, but its definitions can be repeated.
    fn repeated(&self, binding: Node<'t>, decl: DeclId) -> Option<String> {
        let body = binding.field("body").filter(|_| self.unit.is_foreign)?;
        let (variables, name) = (Variables::of(binding).names, &self.decls[decl].name);
        let ty = if variables.is_empty() {
            name.to_string()
        } else {
            format!("({}) {name}", variables.join(", "))
        };
        let body = Vec::from_iter(body.text().split_whitespace()).join(" ");
        Some(format!("open {} type nonrec {ty} = {ty} = {body}", self.module_path.join(".")))
    }

    fn nominal(&self, binding: Node<'t>, decl: DeclId) -> TypeName {
        let body = Template::plain(decl, self.decls[decl].arity);
        let boxed = binding.field("body").is_some_and(is_definition) && !may_be_unboxed(binding)
            || self.has_tags(binding);
        let abstract_type = binding.field("body").is_none();
        TypeName { body, float: (boxed || abstract_type).then_some(false), is_manifest: is_manifest(binding) }
    }

    /// The meaning of `type t = u`, or of the `u` in `type t = u = ...`.
    pub(super) fn abbreviation(&mut self, binding: Node<'t>) -> Option<TypeName> {
        let body = binding.field("synonym").or(binding.field("body").filter(|body| !is_definition(*body)))?;
        let mut variables = Variables::of(binding);
        let arity = variables.names.len();
        let template = self.template(body, &mut variables);
        let private = binding.has_token("private") && binding.field("synonym").is_none();
        let regular = variables.names.len() == arity && binding.child("type_constraint").is_none();
        let float = self.is_float(body).filter(|_| !matches!(template, Template::Parameter(_)));
        Some(TypeName {
            body: if regular && !private { template } else { Template::Unknown },
            float,
            is_manifest: is_manifest(binding),
        })
    }

    fn fill_decl(&mut self, binding: Node<'t>, decl: DeclId) {
        let mut variables = Variables::of(binding);
        if binding.child("type_constraint").is_some() {
            self.decls[decl].hidden = Vec::from_iter(0..variables.names.len());
        }
        let Some(body) = binding.field("body").filter(|_| is_regular(binding)) else { return };
        let mut constructors = Vec::new();
        if body.kind() == "record_declaration" {
            let fields = self.record_fields(body, &mut variables);
            let layout = self.is_flat(body, &variables).and_then(|flat| Layout::of(0, &fields, flat));
            constructors.push(Constructor { name: "".into(), fields, layout });
        }
        let mut tag = 0;
        for declaration in body.children_of("constructor_declaration") {
            let fields = match declaration.child("record_declaration") {
                Some(record) => self.record_fields(record, &mut variables),
                None => (declaration.children().skip(1))
                    .map(|ty| Field { label: None, ty: self.template(ty, &mut variables), mutable: false })
                    .collect(),
            };
            let layout = Layout::of(tag, &fields, false);
            tag += usize::from(!fields.is_empty());
            constructors.push(Constructor { name: constructor_name(declaration).into(), fields, layout });
        }
        for specification in body.children_of("tag_specification") {
            let argument = specification.children().nth(1).map(|ty| self.template(ty, &mut variables));
            let name = specification.child("tag").map(Node::tag_name).unwrap_or_default();
            constructors.push(Constructor::tag(&name, argument));
        }
        if may_be_unboxed(binding) {
            constructors[0].layout = None;
        }
        let decl = &mut self.decls[decl];
        decl.hidden = variables.hidden;
        decl.immediate = !constructors.is_empty() && constructors.iter().all(|c| c.fields.is_empty());
        decl.constructors = constructors;
    }

    fn record_fields(&mut self, record: Node<'t>, variables: &mut Variables<'t>) -> Vec<Field> {
        let field = |field: Node<'t>| Field {
            label: field.child("field_name").map(|name| name.text().into()),
            ty: field.field("type").map_or(Template::Unknown, |ty| self.template(ty, variables)),
            mutable: field.has_token("mutable"),
        };
        record.children_of("field_declaration").map(field).collect()
    }

    /// A type variable is no float, unless a type that is not understood makes it one, as `float as 'a` does.
    fn is_flat(&mut self, record: Node<'t>, variables: &Variables) -> Option<bool> {
        let types: Vec<_> = record.children().map(|field| field.field("type")).collect::<Option<_>>()?;
        let (open, fixed): (Vec<_>, Vec<_>) =
            types.into_iter().partition(|ty| ty.unwrapped().kind() == "type_variable");
        let floats: Vec<_> = fixed.into_iter().map(|ty| self.is_float(ty)).collect();
        match open.is_empty() {
            _ if floats.contains(&Some(false)) => Some(false),
            true => floats.iter().all(Option::is_some).then_some(true),
            false => variables.hidden.is_empty().then_some(false),
        }
    }

    /// Binds the constructors or labels that a binding spells out to those of the type that it names.
    pub(super) fn export_constructors(
        &self,
        binding: Node<'t>,
        ty: Option<&TypeName>,
        names: &mut Namespace,
    ) {
        // The constructors of `type t = u = private ...` are `u`'s, but build nothing.
        let ty = ty.filter(|_| !(binding.has_token("private") && binding.field("synonym").is_some()));
        let Some(body) = binding.field("body") else { return };

        let decl = match ty.map(|ty| &ty.body) {
            Some(Template::Data(decl, _)) => Some(*decl),
            _ => None,
        };
        for (index, declaration) in body.children_of("constructor_declaration").enumerate() {
            let name = constructor_name(declaration);
            let is_there = |&decl: &DeclId| {
                self.decls[decl].constructors.get(index).is_some_and(|own| *own.name == *name)
            };
            let constructor = decl.filter(is_there).zip(u16::try_from(index).ok());
            names
                .constructors
                .insert(name.into(), constructor.map(|(decl, index)| ConstructorId { decl, index }));
        }
        for label in body.children_of("field_declaration").filter_map(|field| field.child("field_name")) {
            let record = decl.filter(|&decl| self.decls.has_label(decl, label.text()));
            names.labels.entry(label.text().into()).or_default().push(record);
        }
    }
}

/// Of two types in one definition, a shared name means the first just after it, and the last from outside
/// its module. So only a type that is known may pick one.
pub fn hide_repeated(definition: Node, names: &mut Namespace) {
    let bodies = definition.children_of("type_binding").filter_map(|binding| binding.field("body"));
    let mut seen = FxHashSet::default();
    for constructor in bodies.flat_map(|body| body.children_of("constructor_declaration")) {
        if !seen.insert(constructor_name(constructor)) {
            names.constructors.insert(constructor_name(constructor).into(), None);
        }
    }
    names.labels.values_mut().filter(|records| records.len() > 1).for_each(|records| records.push(None));
}

/// The name that a binding defines; `type t += ...` defines none.
pub fn defined_name(binding: Node<'_>) -> Option<&str> {
    binding.field("name").filter(|name| name.kind() == "type_constructor").map(Node::text)
}

pub fn has_attribute(node: Node, name: &str) -> bool {
    node.tree().outline.has_attribute(node.span(), name)
}

pub fn is_manifest(binding: Node) -> bool {
    binding.field("body").is_some_and(is_definition) && !binding.has_token("private")
}

pub fn is_definition(body: Node) -> bool {
    matches!(body.kind(), "variant_declaration" | "record_declaration")
}

fn is_abbreviation(binding: Node) -> bool {
    binding.field("synonym").is_some() || binding.field("body").is_some_and(|body| !is_definition(body))
}

/// GADTs, constraints and polymorphic fields are beyond inference, so their constructors are opaque.
fn is_regular(binding: Node) -> bool {
    !binding.descendants().any(|node| match node.kind() {
        "constructor_declaration" => node.has_token(":"),
        "record_declaration" => node.has_token("#{"),
        kind => matches!(kind, "polymorphic_type" | "type_constraint"),
    })
}

/// A lone field has no cell of its own under `[@@unboxed]`, or under the flag `-unboxed-types`.
fn may_be_unboxed(binding: Node) -> bool {
    fn lone(node: Node<'_>, skip: usize) -> Option<Node<'_>> {
        let mut children = node.children().skip(skip);
        children.next().filter(|_| children.next().is_none())
    }
    let part = binding.field("body").filter(|body| is_definition(*body)).and_then(|body| lone(body, 0));
    let lone_field = part.is_some_and(|part| match lone(part, 1) {
        // The last child of a GADT's constructor is its result.
        _ if part.kind() == "field_declaration" || part.has_token(":") => true,
        Some(record) if record.kind() == "record_declaration" => lone(record, 0).is_some(),
        argument => argument.is_some(),
    });
    let tree = binding.tree();
    let mut attributes = tree.outline.attributes_in(binding.span()).iter();
    let is_boxed = attributes.any(|found| found.name == "boxed" && tree.text(found.span).starts_with("[@@"));
    lone_field && (!is_boxed || has_attribute(binding, "unboxed"))
}
