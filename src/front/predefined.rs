//! The types and constructors that the compiler itself defines.

use super::scope::{Namespace, TypeName};
use crate::reuse::core::{Constructor, ConstructorId, Decl, DeclId, Field, Layout, Template, Types};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Wider cells are left alone: the compiler fills very wide ones in another order.
pub const MAX_FIELDS: usize = 64;

pub struct Predefined<'t> {
    pub names: Rc<Namespace<'t>>,
    pub int: DeclId,
    pub char: DeclId,
    pub bool: DeclId,
    pub unit: DeclId,
    pub string: DeclId,
    pub float: DeclId,
    pub array: DeclId,
    pub list: DeclId,
    pub option: DeclId,
    tuples: FxHashMap<usize, DeclId>,
}

impl Predefined<'_> {
    pub fn new(types: &mut Types) -> Self {
        let mut names = Namespace::default();
        let mut declare = |name: &'static str, arity: usize, immediate: bool| {
            let decl = types.decls.alloc(Decl { name: name.into(), arity, immediate, ..Decl::default() });
            let body = Template::Data(decl, (0..arity).map(Template::Parameter).collect());
            names
                .types
                .insert(name, Some(TypeName { body, float: Some(name == "float"), is_manifest: true }));
            decl
        };
        let [int, char, bool, unit] = ["int", "char", "bool", "unit"].map(|name| declare(name, 0, true));
        let [array, list, option, _] =
            ["array", "list", "option", "lazy_t"].map(|name| declare(name, 1, false));
        let [string, float, ..] =
            ["string", "float", "bytes", "exn", "int32", "int64", "nativeint", "floatarray"]
                .map(|name| declare(name, 0, false));

        let element = Template::Parameter(0);
        let tail = Template::Data(list, Rc::new([element.clone()]));
        let constructors = [
            (bool, "false", vec![]),
            (bool, "true", vec![]),
            (unit, "()", vec![]),
            (list, "[]", vec![]),
            (list, "::", vec![element.clone(), tail]),
            (option, "None", vec![]),
            (option, "Some", vec![element]),
        ];
        for (decl, name, fields) in constructors {
            let siblings = &mut types.decls[decl].constructors;
            names.constructors.insert(name, Some(ConstructorId { decl, index: siblings.len() as u16 }));
            siblings.push(block(name, fields));
        }
        let tuples = FxHashMap::default();
        Self { names: Rc::new(names), int, char, bool, unit, string, float, array, list, option, tuples }
    }

    pub fn tuple(&mut self, width: usize, types: &mut Types) -> DeclId {
        *self.tuples.entry(width).or_insert_with(|| {
            let constructors = vec![block("", (0..width).map(Template::Parameter).collect())];
            types.decls.alloc(Decl { arity: width, constructors, ..Decl::default() })
        })
    }
}

fn block(name: &str, fields: Vec<Template>) -> Constructor {
    let size = fields.len();
    Constructor {
        name: name.into(),
        fields: fields.into_iter().map(|ty| Field { label: None, ty, mutable: false }).collect(),
        layout: (1..=MAX_FIELDS).contains(&size).then_some(Layout { tag: 0, size: size as u8, flat: false }),
    }
}
