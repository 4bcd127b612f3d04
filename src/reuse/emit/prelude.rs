//! The module at the top of an edited file. It holds every cast, and depends on no other name.
//!
//! A twin type has the layout of a cell, with mutable fields. The compiler never shares or folds
//! its blocks, and gives `<-` on it a barrier unless the field is an `int`.

use crate::reuse::core::Layout;
use crate::reuse::plan::{Store, StoreKind};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Prelude {
    /// The twin types, as lines.
    types: BTreeSet<String>,
    /// Each comes after those that it calls.
    functions: Vec<String>,
    externals: BTreeSet<External>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum External {
    Cast,
    /// Hides a cell from the optimiser, which assumes that immutable cells never change.
    Fence,
    /// Reads a pattern variable now, and not where it is next used.
    Force,
    Differs,
    Flags,
    SameType,
    Hole,
    /// Reads and writes a field whose number is known only at run time.
    Indexing,
    IsImmediate,
}

/// Where the holes of a loop are.
#[derive(Clone, Copy)]
pub struct Link {
    /// That of any of the cells that have the holes.
    pub layout: Layout,
    /// `None` if each hole comes with the number of its field.
    pub field: Option<usize>,
}

impl External {
    fn declaration(self) -> &'static str {
        match self {
            Self::Cast => "external cast : 'a -> 'b = \"%identity\"\n  type any",
            Self::Fence => "external fence : 'a -> 'b = \"%opaque\"",
            Self::Force => "external force : 'a -> 'a = \"%opaque\"",
            Self::Differs => "external differs : 'a -> 'a -> bool = \"%noteq\"",
            Self::Flags => {
                "external both : int -> int -> int = \"%andint\"\n  \
                 external either : int -> int -> int = \"%orint\"\n  \
                 external equal : int -> int -> bool = \"%eq\"\n  \
                 let[@inline always] has flags mask = equal (both flags mask) mask\n  \
                 let[@inline always] bit flags mask value = if has flags mask then value else 0"
            }
            Self::Hole => "external hole : unit -> 'a = \"%identity\"",
            Self::Indexing => {
                "type boxed = Boxed of boxed\n  \
                 external get_at : boxed array -> int -> boxed = \"%array_unsafe_get\"\n  \
                 external set_at : boxed array -> int -> boxed -> unit = \"%array_unsafe_set\""
            }
            Self::IsImmediate => {
                "external is_immediate : 'a -> bool = \"%obj_is_int\"\n  \
                 external ( && ) : bool -> bool -> bool = \"%sequand\""
            }
            Self::SameType => "let same_type (_ : 'a) (_ : 'a) = ()",
        }
    }
}

fn list(count: impl Into<usize>, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count.into()).map(item).collect::<Vec<_>>().join(separator)
}

impl Prelude {
    pub fn need(&mut self, external: External) {
        self.externals.insert(external);
    }

    /// Declares the twin of a layout, and gives its name, which is also the stem of its fields.
    fn twin(&mut self, layout: Layout) -> String {
        let Layout { tag, size, flat } = layout;
        let name = match (flat, tag) {
            (true, _) => format!("floats{size}"),
            (_, 0) => format!("block{size}"),
            _ => format!("block{size}_tag{tag}"),
        };
        let fields = list(size, "; ", |index| {
            format!("mutable {name}_{index} : {}", if flat { "float".into() } else { format!("'a{index}") })
        });
        let parameters = if flat {
            String::new()
        } else {
            format!("({}) ", list(size, ", ", |index| format!("'a{index}")))
        };
        let earlier = list(tag, "", |index| format!("Before_{name}_{index} of int | "));
        let constructor = if tag > 0 { format!("Make_{name} of ") } else { String::new() };
        self.need(External::Cast);
        self.types.insert(format!("type {parameters}{name} = {earlier}{constructor}{{ {fields} }}"));
        name
    }

    fn function(&mut self, name: String, rest: String) -> String {
        let line = format!("let[@inline always] {name} {rest}");
        if !self.functions.contains(&line) {
            self.functions.push(line);
        }
        name
    }

    /// The function that allocates a mutable block of this layout.
    pub fn make(&mut self, layout: Layout) -> String {
        let twin = self.twin(layout);
        let parameters = list(layout.size, " ", |index| format!("x{index}"));
        let fields = list(layout.size, "; ", |index| {
            format!("{twin}_{index} = {}x{index}", if layout.flat { "cast " } else { "" })
        });
        let block =
            if layout.tag > 0 { format!("(Make_{twin} {{ {fields} }})") } else { format!("{{ {fields} }}") };
        self.function(format!("new_{twin}"), format!("{parameters} = cast {block}"))
    }

    /// Copies a cell into a mutable block.
    pub fn copy(&mut self, layout: Layout) -> String {
        let make = self.make(layout);
        let fields: String = (0..usize::from(layout.size))
            .map(|field| format!(" ({} cell)", self.get(layout, field)))
            .collect();
        self.function(format!("{make}_like"), format!("(cell : 'a) : 'a = {make}{fields}"))
    }

    /// A field does not depend on the tag. Its type decides whether a store has the barrier.
    fn field(&mut self, layout: Layout, field: usize, ty: &str) -> (String, String) {
        let twin = self.twin(Layout { tag: 0, ..layout });
        let arguments = if layout.flat {
            String::new()
        } else {
            format!("({}) ", list(layout.size, ", ", |_| ty.into()))
        };
        (format!("{twin}_{field}"), format!("(cast cell : {arguments}{twin}).{twin}_{field}"))
    }

    pub fn get(&mut self, layout: Layout, field: usize) -> String {
        let (name, place) = self.field(layout, field, "any");
        self.function(format!("get_{name}"), format!("cell = {place}"))
    }

    /// `[@reuse_ml.store]` lets a patched compiler inline the barrier; a stock one ignores it.
    pub fn store(&mut self, layout: Layout, store: Store) -> String {
        let (name, place) =
            self.field(layout, store.field, if store.kind == StoreKind::Immediate { "int" } else { "any" });
        let (plain, marked) =
            (format!("{place} <- cast x"), format!("({place} <- cast x) [@reuse_ml.store]"));
        let (verb, body) = match store.kind {
            StoreKind::Immediate => ("set_int", plain),
            StoreKind::Tested => {
                let raw = self.store(layout, Store { kind: StoreKind::Immediate, ..store });
                let both = self.all_immediate(&["x", &place]);
                ("put", format!("if {both} then {raw} cell x else\n    {marked}"))
            }
            StoreKind::Float => ("set", plain),
            StoreKind::Barrier => ("set", marked),
            StoreKind::IfChanged => {
                self.need(External::Differs);
                ("update", format!("if differs {place} (cast x) then\n    {marked}"))
            }
        };
        self.function(format!("{verb}_{name}"), format!("cell x = {body}"))
    }

    fn all_immediate(&mut self, values: &[&str]) -> String {
        self.need(External::IsImmediate);
        Vec::from_iter(values.iter().map(|value| format!("is_immediate {value}"))).join(" && ")
    }

    /// Makes one store of a reuse early, and gives the cell under the type of the value.
    pub fn park(&mut self, layout: Layout, store: Option<Store>) -> String {
        self.need(External::Fence);
        let Some(store) = store.map(|store| self.store(layout, store)) else {
            return self.function("park".into(), "cell (_ : 'a) : 'a = fence cell".into());
        };
        let body = format!("cell (x : 'a) : 'a = let cell = fence cell in {store} cell x; fence cell");
        self.function(format!("park_{store}"), body)
    }

    /// The parameters that stand for one hole.
    fn hole(link: Link, index: usize) -> (String, String) {
        let field = if link.field.is_some() { String::new() } else { format!(" field{index}") };
        (format!("(hole{index} : 'a{index}){field}"), format!("hole{index}{field}"))
    }

    /// Puts a value in a hole, which mostly holds it already, and returns the value.
    pub fn link(&mut self, link: Link) -> String {
        let (name, store) = match link.field {
            Some(field) => {
                let update = self.store(link.layout, Store { field, kind: StoreKind::IfChanged });
                (format!("link_{}", self.field(link.layout, field, "any").0), format!("{update} hole0 x"))
            }
            None => {
                [External::Cast, External::Differs, External::Indexing]
                    .into_iter()
                    .for_each(|it| self.need(it));
                let place = "(cast hole0) field0";
                (
                    "link_at".into(),
                    format!("if differs (get_at {place}) (cast x) then set_at {place} (cast x)"),
                )
            }
        };
        self.function(name, format!("{} (x : 'a0) = {store}; x", Self::hole(link, 0).0))
    }

    /// Fills several holes. Its result has the type of their tuple, but is never looked at.
    pub fn fill(&mut self, link: Link, width: usize) -> String {
        self.filler(link, width, "", list(width, " ", |index| format!("x{index}")))
    }

    /// Fills the holes from one value, which is a tuple if there are several.
    pub fn fill_from(&mut self, link: Link, width: usize) -> String {
        match width {
            1 => self.link(link),
            _ => self.filler(
                link,
                width,
                "_from",
                format!("({})", list(width, ", ", |index| format!("x{index}"))),
            ),
        }
    }

    fn filler(&mut self, link: Link, width: usize, suffix: &str, values: String) -> String {
        let name = self.link(link);
        let holes = list(width, " ", |index| Self::hole(link, index).0);
        let ty = list(width, " * ", |index| format!("'a{index}"));
        let links =
            list(width, "", |index| format!("let _ = {name} {} x{index} in ", Self::hole(link, index).1));
        self.function(
            format!("{name}_all{width}{suffix}"),
            format!("{holes} {values} : {ty} = {links}cast ()"),
        )
    }

    /// A block that only serves as the first hole of a chain.
    pub fn anchor(&mut self, link: Link) -> String {
        let make = self.make(Layout { tag: 0, ..link.layout });
        self.function(
            format!("{make}_anchor"),
            format!("() = {make}{}", " 0".repeat(link.layout.size.into())),
        )
    }

    /// The start of a finished chain: its root if that was `built`, and otherwise what its anchor holds.
    pub fn start(&mut self, link: Link) -> String {
        let get = self.get(link.layout, link.field.unwrap_or(0));
        self.need(External::Force);
        let body = format!("built (root : 'a) : 'a = force (if cast built then root else cast ({get} root))");
        let name = self.field(link.layout, link.field.unwrap_or(0), "any").0;
        self.function(format!("start_{name}"), body)
    }

    /// Reverses the first four cells of a list of immediates onto another, or else the first alone, and
    /// returns the rest. The first cell stays the first, since the items change places.
    pub fn reverse_some(&mut self, layout: Layout) -> String {
        let (item, next) = (self.get(layout, 0), self.get(layout, 1));
        let set_item = self.store(layout, Store { field: 0, kind: StoreKind::Immediate });
        let set_next = self.store(layout, Store { field: 1, kind: StoreKind::Barrier });
        self.need(External::Fence);
        let (all, alone) =
            (self.all_immediate(&["x", "y", "z", "w"]), format!("({set_next} a onto; fence b)"));
        let lines = [
            "a (b : 'a) onto : 'a =".into(),
            "let b = fence b in let a = fence a in".into(),
            format!("let c = if is_immediate b then b else {next} b in"),
            format!("let d = if is_immediate c then c else {next} c in"),
            format!("if is_immediate d then {alone} else"),
            format!(
                "let x = {item} a and y = {item} b and z = {item} c and w = {item} d and rest = {next} d in"
            ),
            format!("if {all} then ({set_item} a w; {set_item} b z; {set_item} c y; {set_item} d x;"),
            format!("{set_next} d onto; fence rest) else {alone}"),
        ];
        self.function("reverse_some".into(), lines.join("\n    "))
    }

    pub fn make_tuple(&mut self, width: usize) -> String {
        self.make(Layout { tag: 0, size: width as u8, flat: false })
    }

    /// The items of the module.
    pub fn print(&self) -> String {
        let externals = self.externals.iter().map(|external| external.declaration());
        let lines = externals.chain(self.types.iter().chain(&self.functions).map(String::as_str));
        lines.map(|line| format!("  {line}\n")).collect()
    }
}
