//! The names of the types and constructors that the compiler itself defines.

use super::decls::{self, Template};
use super::ids::{ConstructorId, DeclId};
use super::namespace::{Namespace, TypeName};
use std::sync::{Arc, LazyLock};

pub fn names() -> &'static Arc<Namespace> {
    static NAMES: LazyLock<Arc<Namespace>> = LazyLock::new(|| {
        let mut names = Namespace::default();
        for (decl, declared) in decls::predefined() {
            let (body, float) = (Template::plain(decl, declared.arity), Some(decl == DeclId::FLOAT));
            names.types.insert(declared.name.clone(), Some(TypeName { body, float, is_manifest: true }));
            for (index, constructor) in (0..).zip(&declared.constructors) {
                names.constructors.insert(constructor.name.clone(), Some(ConstructorId { decl, index }));
            }
        }
        Arc::new(names)
    });
    &NAMES
}
