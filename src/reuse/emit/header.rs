//! What goes before a file's first item: all that its edits need, and all that others' edits assume of it.

use super::context::Context;
use super::markers::Markers;
use super::printer::Needs;
use super::{library, own_stdlib, platform, publicity};
use crate::reuse::core::{Audience, FileId};
use crate::rewrite::{Fixes, Layer, SILENT, Text};

const PREDEFINED_TYPES: &str = "  open struct
    type int = Stdlib.Int.t type float = Stdlib.Float.t type bool = Stdlib.Bool.t type unit = Stdlib.Unit.t
    type 'a list = 'a Stdlib.List.t type 'a option = 'a Stdlib.Option.t
  end
";

pub fn insert(
    context: &Context,
    markers: &Markers,
    text: &Text,
    (file, is_edited): (FileId, bool),
    needs: &mut Needs,
    fixes: &mut Fixes,
) {
    let Some(assumed) = context.program.units.assumed.get(&file) else { return };
    let is_interface = text.source.name.ends_with(b".mli");
    let mut lines = String::new();
    if is_edited && !is_interface {
        let forms = own_stdlib::respelled(assumed, library::print(context, assumed.audience, needs));
        lines += &own_stdlib::respelled(
            assumed,
            platform::guard(assumed.has_stdlib || assumed.is_beside_own_stdlib),
        );
        let start = if assumed.hides_types { PREDEFINED_TYPES } else { "" };
        for (name, items) in
            [(&context.names.prelude, needs.prelude.print()), (&context.names.library, forms)]
        {
            lines.extend((!items.is_empty()).then(|| format!("module {name} = struct\n{start}{items}end\n")));
        }
        let definitions =
            needs.types.iter().filter_map(|&decl| context.program.types.decls[decl].repeated.as_ref());
        lines.extend(definitions.map(|items| format!("module _ = struct {items} end\n")));
    }
    lines += &markers.confirmations(assumed, is_interface);
    if !is_interface && !lines.is_empty() {
        lines = format!("open struct\n{lines}end {SILENT};;\n");
    }
    if let Some(marker) = markers.declared(file) {
        let declaration =
            format!("type {marker} [@@warning \"-34\"]{}", if is_interface { "" } else { ";;" });
        let is_public = assumed.audience == Audience::Everyone;
        lines +=
            &(if is_public { publicity::undocumented(text, 0, &declaration) } else { declaration } + "\n");
    }
    if needs.names_public_variant {
        lines += publicity::PERMISSION;
    }
    if !lines.is_empty() {
        let mut items = text.source.tree.root().children();
        let first = items.find(|item| !matches!(item.kind(), "floating_attribute" | "shebang"));
        let start = first.map_or(text.source.bytes.len() as u32, |first| first.span().start);
        let lines = text.own_lines(&format!("(* Added by reuse-ml. *)\n{lines}\n"));
        fixes.require(text.insert_before(start, Layer::Header, lines));
    }
}
