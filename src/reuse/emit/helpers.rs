//! The typed helpers that stand for a constructor, declared just before the item that needs them.
//!
//! A helper is applied to the allocation's own operands, so they keep their order and their text.
//! Its `if false` branch builds the value as the source did, which gives it the constructor's type.

use super::actions::{Action, Key, Target};
use super::prelude::External;
use super::printer::Printer;
use crate::reuse::core::{AllocSite, Constructor, Layout, Spelling};
use std::fmt::Write;

impl Printer<'_, '_> {
    pub(super) fn helper(&mut self, site: &AllocSite, layout: Layout, action: Action) -> String {
        let (program, item) = (self.context.program, self.context.program.source.item_of(site.function));
        let mut given: Vec<_> = site.operands.iter().map(|operand| operand.field).collect();
        given.sort_unstable();
        self.needs.types.insert(site.constructor.decl);
        let key = Key {
            constructor: site.constructor,
            spelling: site.spelling.clone(),
            given,
            has_base: site.base.is_some(),
            action,
        };
        if let Some((name, _)) =
            self.helpers.known.get(&key).into_iter().flatten().find(|known| known.1.contains(item.span))
        {
            return name.clone();
        }
        let constructor = program.types.constructor(site.constructor);
        let noun = match (&*constructor.name, &*program.types.decls[site.constructor.decl].name) {
            ("::", _) => "cons".to_owned(),
            ("", "") => "tuple".to_owned(),
            ("", name) | (name, _) => name.trim_start_matches('`').to_lowercase(),
        };
        let stem = if key.action == Action::Fresh { format!("new_{noun}") } else { format!("as_{noun}") };
        let count = self.helpers.counts.entry(stem.clone()).or_default();
        *count += 1;
        let name = self.context.names.own(format_args!("{stem}_{count}"));
        let (parameters, witness, body) =
            (parameters(&key, constructor), witness(&key, constructor), self.body(&key, layout));
        _ = writeln!(
            self.helpers.pending,
            "  let[@inline always] {name} {parameters} =\n    if false then {witness} else\n    {body}"
        );
        self.helpers.known.entry(key).or_default().push((name.clone(), item.structure));
        name
    }

    /// The cell goes through a fence before the stores and after them, so that the compiler neither
    /// moves a read of it nor remembers its old fields.
    fn body(&mut self, key: &Key, layout: Layout) -> String {
        let (prelude, module) = (&mut self.needs.prelude, &self.context.names.prelude);
        let all = || 0..usize::from(layout.size);
        let mut text = String::new();
        let is_read = |field: &usize| match &key.action {
            Action::Update { stores, conditional: false, .. } => {
                stores.iter().any(|store| store.field == *field)
            }
            _ => true,
        };
        let hash = self.context.program.types.constructor(key.constructor).tag_hash();
        for field in all().filter(|field| !key.given.contains(field)).filter(is_read) {
            let value = hash.map_or_else(
                || format!("{module}.{} base", prelude.get(layout, field)),
                |hash| hash.to_string(),
            );
            _ = write!(text, "let x{field} = {value} in ");
        }
        if let Action::Update { stores, cell, conditional } = &key.action {
            prelude.need(External::Fence);
            let cell = match cell {
                Target::Argument => "cell".into(),
                Target::Base => "base".into(),
                Target::Operand(field) => format!("x{field}"),
            };
            let mut update = format!("let cell = {module}.fence {cell} in\n    ");
            stores.iter().for_each(|&store| {
                _ = write!(update, "{module}.{} cell x{}; ", prelude.store(layout, store), store.field)
            });
            if !conditional {
                return format!("{text}{update}{module}.fence cell");
            }
            _ = write!(text, "if dead then ({update}{module}.fence cell) else ");
        }
        let fields: String = all().map(|field| format!(" x{field}")).collect();
        format!("{text}{module}.{}{fields}", prelude.make(layout))
    }
}

/// A record's operands are labelled, so they run in the order of its declaration, as they did.
fn parameters(key: &Key, constructor: &Constructor) -> String {
    let (conditional, cell) = match key.action {
        Action::Update { cell, conditional, .. } => (conditional, cell == Target::Argument),
        Action::Fresh => (false, false),
    };
    let leading = [(conditional, "dead"), (cell, "cell"), (key.has_base, "base")]
        .into_iter()
        .filter(|part| part.0)
        .map(|part| part.1.to_owned());
    let operand = |&field: &usize| match &constructor.fields[field].label {
        Some(label) => format!("~{label}:x{field}"),
        None => format!("x{field}"),
    };
    leading.chain(key.given.iter().map(operand)).collect::<Vec<_>>().join(" ")
}

fn witness(key: &Key, constructor: &Constructor) -> String {
    let Spelling { constructor: name, qualifier, annotation, .. } = &*key.spelling;
    let typed = |text: String| annotation.as_ref().map_or(text.clone(), |ty| format!("({text} : {ty})"));
    let labelled = |&field: &usize| Some(format!("{} = x{field}", constructor.fields[field].label.as_ref()?));
    let is_inline = key.has_base && !name.is_empty();
    let base = match key.has_base {
        true if is_inline => "record with ".into(),
        true => format!("{} with ", typed("base".into())),
        false => String::new(),
    };
    let operands = match key.given.iter().map(labelled).collect::<Option<Vec<_>>>() {
        Some(fields) => format!("{{ {base}{qualifier}{} }}", fields.join("; ")),
        None if name == "::" && key.given.len() == 2 => return typed("x0 :: x1".into()),
        None => {
            format!("({})", key.given.iter().map(|field| format!("x{field}")).collect::<Vec<_>>().join(", "))
        }
    };
    let name = if name == "::" { "(::)" } else { name };
    let value = typed(format!("{name} {operands}").trim_start().to_owned());
    if is_inline { format!("(match base with {name} record -> {value} | _ -> assert false)") } else { value }
}
