//! The words by which code that is not followed may name something of the project's.

use crate::front::ids::FileId;
use crate::front::namespace::{Module, Namespace};
use crate::front::syntax::{Node, Span};
use crate::front::tree::{ExprKind, PatternKind, Target};
use crate::front::typing::{Choice, Matched};
use crate::front::values::Meaning;
use crate::front::{Project, Reach, TypedItem, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

/// By these a program can run its own code at any allocation, and raise from there.
const HOOKS: [&str; 6] = ["signal", "set_signal", "finalise", "finalise_last", "create_alarm", "Memprof"];
/// By these it can catch what the runtime raises in the midst of a call.
const INTERRUPTIONS: [&str; 4] = ["catch_break", "Break", "Stack_overflow", "Out_of_memory"];
const THREADS: [&str; 2] = ["Thread", "Domain"];
/// By these it can make or copy a record without naming its fields, as `Weak.get_copy` does, or run code that is not seen.
const FORGERIES: [&str; 12] = [
    "Marshal",
    "input_value",
    "Obj",
    "external",
    "Dynlink",
    "Weak",
    "Ephemeron",
    "Parsing",
    "Toploop",
    "Topdirs",
    "Topmain",
    "Topeval",
];
/// The units behind Stdlib's modules, which have all of those under other names.
const INTERNALS: [&str; 2] = ["Stdlib__", "Camlinternal"];
/// What `a.(i)`, `s.[i]` and `b.{i}` call, in whichever `Array`, `String` or `Bigarray` is in scope.
const INDEXERS: [&str; 4] = ["get", "set", "unsafe_get", "unsafe_set"];

#[derive(Default)]
pub struct Unseen<'p> {
    words: FxHashSet<&'p str>,
    /// The indexings that are Stdlib's, and the arguments of functors whose names are known.
    followed: FxHashSet<(FileId, Span)>,
    /// The project is one whole program, so nothing outside it has a name for what it defines.
    is_closed: bool,
    pub may_be_interrupted: bool,
    /// Some code may run in the midst of any other, and read a whole record with `=` or `Hashtbl.hash`.
    pub may_interleave: bool,
}

impl<'p> Unseen<'p> {
    pub fn of(project: &'p Project) -> Self {
        let items =
            FxHashMap::from_iter(project.items().map(|item| ((item.item.file, item.item.node), item)));
        let units = || project.units.iter().filter(|unit| unit.reach.is_read());
        let is_whole = project
            .units
            .iter()
            .all(|unit| unit.is_in_program || unit.reach == Reach::Foreign || unit.wrapper.is_some());
        let mut unseen = Self { is_closed: is_whole, ..Self::default() };
        for (names, file, span) in project.in_order().flat_map(|unit| &project.unit(unit).names.handed) {
            unseen.module(names);
            unseen.followed.insert((*file, *span));
        }
        // An `-open` needs no text, and an `external` or an alias needs no implementation.
        units()
            .flat_map(|unit| &unit.opened)
            .flat_map(|path| path.split('.'))
            .for_each(|word| unseen.heed(word));
        for file in units().flat_map(Unit::files) {
            match &project.trees[file.0] {
                Some(tree) => words(tree.root()).for_each(|word| unseen.heed(word)),
                None => unseen.is_closed = false,
            }
        }
        for file in units().filter_map(|unit| unit.implementation) {
            let Some(tree) = &project.trees[file.0] else { continue };
            let mut pending = vec![tree.root()];
            while let Some(node) = pending.pop() {
                let is_declaration = matches!(node.kind(), "type_definition" | "value_specification");
                match items.get(&(file, node.id())) {
                    Some(&item) => unseen.item(item),
                    // A deriver reads the fields.
                    None if is_declaration
                        && tree.outline.attributes_in(node.span()).is_empty()
                        && !node.has_token("%") => {}
                    None if node.children().next().is_none() => unseen.words.extend(words(node)),
                    None => pending.extend(node.children()),
                }
            }
            unseen.is_closed &= !tree.outline.attributes.iter().any(|one| one.name.starts_with("deriving"));
            tree.root().descendants().for_each(|node| unseen.unwritten(file, node));
        }
        // Code that is not seen may set a signal handler too.
        unseen.may_be_interrupted |= !unseen.is_closed;
        unseen
    }

    /// An operator may be called where its name is not written, and an accented letter has two spellings.
    pub fn may_name(&self, name: &str) -> bool {
        !self.is_closed
            || self.words.contains(name)
            || !name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_'".contains(letter))
    }

    fn heed(&mut self, word: &str) {
        let is_hook = HOOKS.contains(&word);
        self.may_be_interrupted |= is_hook || INTERRUPTIONS.contains(&word);
        self.may_interleave |= is_hook || THREADS.contains(&word);
        self.is_closed &=
            !FORGERIES.contains(&word) && !INTERNALS.iter().any(|start| word.starts_with(start));
    }

    /// Where a function may be called though its name is not written.
    fn unwritten(&mut self, file: FileId, node: Node<'p>) {
        let is_followed = |node: Node| self.followed.contains(&(file, node.span()));
        match node.kind() {
            "array_get_expression" | "string_get_expression" | "bigarray_get_expression"
                if !is_followed(node) =>
            {
                self.words.extend(INDEXERS)
            }
            "module_application"
                if let Some(own) = node.field("argument").filter(|&own| !is_followed(own)) =>
            {
                self.is_closed &= !takes_a_module(own);
                self.words.extend(words(own));
            }
            "package_expression" => self.is_closed &= !takes_a_module(node),
            // An extension, as in `let%bind`.
            "attribute_id" => {
                self.is_closed &= node.parent().is_some_and(|it| it.kind().ends_with("attribute"))
            }
            _ => {}
        }
    }

    fn item(&mut self, item: TypedItem<'p>) {
        for (id, expr) in item.code.exprs.iter() {
            let (node, choice) = (item.node(id), item.typing.exprs.get(id).map(|typed| &typed.choice));
            match (&expr.kind, choice) {
                (ExprKind::Opaque(_), _) | (_, Some(Choice::Opaque)) => self.words.extend(words(node)),
                (ExprKind::Declare(declaration, _), _) => {
                    self.words.extend(words(item.tree.node(declaration.node)))
                }
                (
                    ExprKind::Field(_, labels)
                    | ExprKind::SetField(_, labels, _)
                    | ExprKind::Record(labels, ..),
                    Some(Choice::Unknown),
                ) => {
                    self.words.extend(labels.names.iter().map(|name| &**name));
                }
                (ExprKind::Index(indexing), _) if indexing.get.from_stdlib => {
                    self.followed.insert((item.item.file, node.span()));
                }
                (ExprKind::Name(name), choice) if !name.from_stdlib => {
                    let is_known = matches!(name.target, Target::Local(_))
                        || name.value().is_some_and(|value| {
                            matches!(value.meaning, Meaning::Data(_) | Meaning::Function(..))
                        });
                    self.words.extend(
                        (!is_known || matches!(choice, Some(Choice::Unknown)))
                            .then(|| node.split_path().1.name()),
                    );
                }
                _ => {}
            }
        }
        for (id, pattern) in item.code.patterns.iter() {
            let is_opaque =
                item.typing.patterns.get(id).is_some_and(|typed| matches!(typed.1, Matched::Opaque));
            if is_opaque || matches!(pattern.kind, PatternKind::Opaque { .. }) {
                self.words.extend(words(item.tree.node(pattern.node)));
            }
        }
    }

    /// One that goes to a functor, or into a package.
    fn module(&mut self, names: &'p Namespace) {
        self.is_closed &= !names.partial;
        self.words.extend(names.values.keys().chain(names.labels.keys()).map(|name| &**name));
        for module in names.modules.values() {
            match module.as_ref().and_then(Module::names) {
                Some(inner) => self.module(inner),
                None => self.is_closed = false,
            }
        }
    }
}

/// Whether it names a whole module, and not only something that is in one.
fn takes_a_module(node: Node) -> bool {
    let is_whole = |path: Node| path.parent().is_none_or(|parent| !parent.kind().ends_with("_path"));
    node.descendants().any(|part| part.kind() == "module_path" && is_whole(part))
}

fn words(node: Node<'_>) -> impl Iterator<Item = &str> {
    node.descendants()
        .flat_map(|part| part.tokens().chain([part]))
        .filter(|part| part.tokens().next().is_none())
        .map(|word| word.text().trim_start_matches("\\#"))
}
