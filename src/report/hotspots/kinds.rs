//! What kind of block a site allocates. Memprof does not say, so it is read from the source, or from the
//! name of the library function.

use super::calls::Name;
use super::model::Kind;
use crate::front::syntax::Node;

/// For a block that the expression allocates itself, or by a primitive.
pub fn of_expression(node: Node, is_one_word: bool) -> Kind {
    let callee = Name::called_by(node);
    match node.kind() {
        "cons_expression" | "list_expression" => Kind::Constructor,
        "tuple_expression" => Kind::Tuple,
        "record_expression" => Kind::Record,
        "array_expression" => Kind::Array,
        "fun_expression"
        | "function_expression"
        | "let_binding"
        | "value_definition"
        | "lazy_expression"
        | "let_expression" => Kind::Closure,
        "application_expression" if callee.is_none() && is_constructor(node) => Kind::Constructor,
        _ => match callee.as_ref().map(|name| (name, of_function(name))) {
            Some((_, kind @ (Kind::Ref | Kind::String | Kind::Array | Kind::Float))) => kind,
            Some((name, _)) if ["Int32", "Int64", "Nativeint", "Marshal", "Obj"].contains(&name.module) => {
                Kind::Other
            }
            _ if is_one_word => Kind::Float,
            // A partial application.
            Some(_) => Kind::Closure,
            None => Kind::Other,
        },
    }
}

fn is_constructor(application: Node) -> bool {
    application.children().next().is_some_and(|head| matches!(head.kind(), "constructor_path" | "tag"))
}

/// What a function of Stdlib mostly allocates.
pub fn of_function(&Name { module, function }: &Name) -> Kind {
    match (module, function) {
        ("Printf" | "Format" | "Scanf", _) => Kind::Format,
        ("Array" | "String" | "Bytes", "to_list" | "split_on_char") | ("", "@") => Kind::Constructor,
        ("Hashtbl", "create" | "resize") | ("Array" | "Dynarray" | "Bigarray" | "Weak", _) => Kind::Array,
        ("String" | "Bytes" | "Buffer" | "Char" | "Digest" | "Filename" | "Str" | "In_channel", _) => {
            Kind::String
        }
        (_, "^" | "to_string" | "input_line" | "read_line" | "really_input_string") => Kind::String,
        ("", name) if name.starts_with("string_of_") => Kind::String,
        ("Float", _) | ("Random", "float") | ("", "float_of_string") => Kind::Float,
        ("", "ref") => Kind::Ref,
        ("List" | "Map" | "Set" | "Hashtbl" | "Queue" | "Stack" | "Option" | "Result" | "Either", _) => {
            Kind::Constructor
        }
        ("Seq" | "Fun" | "Lazy", _) => Kind::Closure,
        _ => Kind::Other,
    }
}
