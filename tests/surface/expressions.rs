//! Expressions of a given type: calls, Stdlib's functions, and the local scopes around them.

use super::functions::{Function, Takes};
use super::program::Generator;
use super::scope::{Found, Meaning, Space};
use super::text::atom;
use super::types::{ANY_LIST, Element, INT, INTS, Ty};

/// Beyond this many scopes an expression is a leaf.
const DEEPEST: usize = 9;

impl Generator {
    pub fn within_expression<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.expression_depth += 1;
        let result = self.scoped(write);
        self.expression_depth -= 1;
        result
    }

    pub fn find_function(&mut self, test: impl Fn(&Function) -> bool) -> Option<Found<Function>> {
        self.find(|meaning| if let Meaning::Function(it) = meaning { Some(*it).filter(&test) } else { None })
    }

    fn variable(&mut self, ty: Ty) -> Option<String> {
        Some(self.find(|meaning| matches!(meaning, Meaning::Value(it) if *it == ty).then_some(()))?.path())
    }

    /// A small integer, as an atom.
    pub fn int(&mut self) -> String {
        let text = self.variable(INT).filter(|_| self.dice.chance(70));
        let text = text.unwrap_or_else(|| self.dice.pick(&["3", "2", "4", "(Array.length Sys.argv)"]).into());
        self.noisy(&text)
    }

    /// It is made from the variable `source`, if there is one.
    pub fn value(&mut self, ty: Ty, source: Option<&str>) -> Option<String> {
        if ty == INT {
            return Some(self.int());
        }
        if self.depth < DEEPEST && self.dice.chance(40) {
            return self.scoped(|this| this.transformed(ty, source));
        }
        source.map(str::to_owned).or_else(|| self.part(|this| this.leaf(ty)))
    }

    fn leaf(&mut self, ty: Ty) -> Option<String> {
        let special = match self.dice.below(10) {
            7 => self.literal(ty),
            8 | 9 => self.variable(ty),
            _ => None,
        };
        special.or_else(|| self.made(ty)).or_else(|| self.literal(ty)).or_else(|| self.variable(ty))
    }

    /// New cells.
    fn made(&mut self, ty: Ty) -> Option<String> {
        if let Some(maker) =
            self.find_function(|it| it.to == ty && it.from != ty).filter(|_| self.depth < DEEPEST + 2)
            && let Some(argument) = self.scoped(|this| this.value(maker.what.from, None))
        {
            return self.call(&maker.qualifier, &maker.name, maker.what, &argument);
        }
        let Ty::List(element) = ty else { return None };
        Some(format!("List.init {} (fun i -> {})", self.int(), self.element(element, "i")?))
    }

    /// A call that takes a value of the type and gives one.
    pub fn transformed(&mut self, ty: Ty, source: Option<&str>) -> Option<String> {
        self.surrounded(15, |this| {
            let is_list = matches!(ty, Ty::List(_));
            let found =
                this.find_function(|it| it.from == it.to && (it.to == ty || is_list && it.to == ANY_LIST));
            let argument = this.value(ty, source)?;
            match (found, ty) {
                (Some(found), _) if !is_list || !this.dice.chance(30) => {
                    this.call(&found.qualifier, &found.name, found.what.map_types(|_| ty), &argument)
                }
                (_, Ty::List(element)) => Some(this.part(|this| this.stdlib_call(element, &atom(&argument)))),
                _ => Some(argument),
            }
        })
    }

    pub fn call(
        &mut self,
        qualifier: &str,
        name: &str,
        function: Function,
        argument: &str,
    ) -> Option<String> {
        let (path, argument) = (format!("{qualifier}{name}"), atom(argument));
        let form = self.dice.below(10);
        let path = match form {
            8 if !qualifier.is_empty() => format!("{qualifier}({name})"),
            9 => format!("({path} [@note])"),
            _ => path,
        };
        let head = match function.takes {
            Takes::Nothing => path,
            Takes::Int => format!("{path} {}", self.int()),
            Takes::Label if form == 4 => return Some(format!("{path} {argument} ~by:{}", self.int())),
            Takes::Option if form < 3 => return Some(format!("{path} {argument}")),
            Takes::Option if form == 3 => format!("{path} ?by:(Some {})", self.int()),
            Takes::Label | Takes::Option => format!("{path} ~by:{}", self.int()),
            Takes::Another => {
                let other = atom(&self.scoped(|this| this.leaf(function.from))?);
                match name.strip_prefix('(').and_then(|name| name.strip_suffix(')')) {
                    Some(infix) if qualifier.is_empty() && form < 4 => {
                        return Some(format!("({other}{infix}{argument})"));
                    }
                    _ => format!("{path} {other}"),
                }
            }
        };
        Some(match form {
            5 | 6 => format!("{argument} |> {head}"),
            7 => format!("{head} @@ {argument}"),
            _ => format!("{head} {argument}"),
        })
    }

    /// `map` or `filter`, with its function.
    fn pass(&mut self, element: Element) -> String {
        let module = self.dice.pick(&["List", "List", "List", "Stdlib.List"]);
        match self.dice.chance(40) {
            true if element == Element::Int => format!("{module}.filter (fun x -> x > {})", self.int()),
            true => format!("{module}.filter (fun x -> Hashtbl.hash x > 200_000_000)"),
            false => format!("{module}.map (fun x -> {})", self.changed(element)),
        }
    }

    fn stdlib_call(&mut self, element: Element, list: &str) -> String {
        let first = self.pass(element);
        let order = if element == Element::Pair { "(fun (a, _) (b, _) -> a - b)" } else { "Stdlib.compare" };
        let collection = self.find(|meaning| match meaning {
            Meaning::Set | Meaning::Map if element == Element::Int => Some(matches!(meaning, Meaning::Set)),
            _ => None,
        });
        if let Some(module) = collection.filter(|_| self.dice.chance(70)) {
            let m = module.path();
            if module.what && self.dice.chance(30) {
                let put = format!("let put x = place := {m}.add x !place in");
                return format!(
                    "(let place = ref {m}.empty in {put} List.iter put {list}; {m}.elements !place)"
                );
            }
            return match (module.what, self.dice.chance(50)) {
                (true, false) => format!("{m}.elements ({m}.add 1 ({m}.of_list {list}))"),
                (true, true) => format!("{m}.cardinal ({m}.add 1 ({m}.singleton 2)) :: {first} {list}"),
                (false, _) => format!("{m}.cardinal ({m}.add 1 () ({m}.singleton 2 ())) :: {first} {list}"),
            };
        }
        match self.dice.below(12) {
            0 => format!("List.rev {list}"),
            1 => format!("{first} {list}"),
            2 | 3 => format!("{first} {list} |> {}", self.pass(element)),
            4 => format!("{list} |> {first} |> {}", self.pass(element)),
            5 => format!("{} ({first} {list})", self.pass(element)),
            6 => {
                let stage = self.attributed(100, |this| this.pass(element));
                format!("{list} |> {stage} |> {first}")
            }
            7 => format!("List.{} {order} {list}", self.dice.pick(&["sort_uniq", "sort", "stable_sort"])),
            8 => format!("ListLabels.map {list} ~f:(fun x -> {})", self.changed(element)),
            9 => format!(
                "(let a, b = List.partition (fun x -> Hashtbl.hash x > 400_000_000) {list} in Stdlib.( @ ) b a)"
            ),
            10 => format!("List.fold_left (fun acc x -> {} :: acc) [] {list}", self.changed(element)),
            _ => format!("List.(rev_append) {list} []"),
        }
    }

    /// What `write` gives, at times inside local definitions, opens or attributes.
    pub fn surrounded(
        &mut self,
        percent: usize,
        write: impl FnOnce(&mut Self) -> Option<String>,
    ) -> Option<String> {
        self.scoped(|this| {
            let (mut before, mut after) = (String::new(), String::new());
            while this.depth < DEEPEST && this.dice.chance(percent) {
                let (opening, closing) = this.part(Self::surrounding).unwrap_or_default();
                (before, after) = (before + &opening, closing + &after);
            }
            Some(format!("{before}{}{after}", this.part(write)?))
        })
    }

    /// The text before an expression and after it.
    fn surrounding(&mut self) -> Option<(String, String)> {
        let definition = match self.dice.below(12) {
            0 | 1 => self.function_definition()?,
            2 | 3 => format!("let open {} ", self.opened()?),
            4 => return Some((format!("{}.(", self.opened()?), ")".into())),
            5 | 6 => format!("let {}", self.local_module()?),
            7 | 8 => format!("let {}", self.collection_module()?),
            9 => self.function_alias()?,
            10 => return Some(("((".into(), format!(") [@{}])", self.hush()))),
            _ => {
                let (ty, name) =
                    (if self.dice.chance(50) { self.some_type() } else { INTS }, self.unique("c"));
                let value = self.scoped(|this| this.value(ty, None))?;
                self.bind(Space::Value, &name, Meaning::Value(ty));
                format!("let {name} = {value}")
            }
        };
        Some((format!("({} in\n", definition.trim_end()), ")".into()))
    }
}
