//! Code that is full of closures: local functions, callbacks and small operators. All of it computes integers,
//! and prints as it goes. Every name comes from one small pool, so captures are hidden all the time.

use super::dice::Dice;
use super::program::Generator;
use super::text::{block, indented};

const NAMES: [&str; 9] = ["a", "b", "c", "x", "l", "f", "i", "e1", "go"];

/// The second record hides the fields of the first, which only a known type can then pick.
const TOOLS: &str = "\
type near = { u : int; mutable v : int }
type far = { v : int; u : int; w : unit }
type pack = Pack : 'a * ('a -> int) -> pack
module Ints = Set.Make (Int)
module Table = Map.Make (Int)
module Keyed = MoreLabels.Map.Make (Int)
let tick n = print_int n; print_char ' '; n
let weigh ?(by = 2) a s y = tick (by + a + s) - y";

/// Each with its type.
const ITERATORS: [(&str, &str); 8] = [
    ("let twice f n = f (f n)", "twice : (int -> int) -> int -> int"),
    (
        "let rec total f = function [] -> 0 | x :: r -> let y = f x in if r = [] then y else total f r",
        "total : (int -> int) -> int list -> int",
    ),
    (
        "let each ~f l = List.iter (fun x -> ignore (tick (f x))) l",
        "each : f:(int -> int) -> int list -> unit",
    ),
    (
        "let rec last ~f ~init = function [] -> init | x :: r -> last ~f ~init:(f x) r",
        "last : f:(int -> int) -> init:int -> int list -> int",
    ),
    ("let guarded f = Fun.protect ~finally:(fun () -> print_char '.') f", "guarded : (unit -> 'a) -> 'a"),
    (
        "let ( >>= ) o f = match o with None -> None | Some x -> f x",
        "( >>= ) : 'a option -> ('a -> 'b option) -> 'b option",
    ),
    (
        "let ( let* ) r f = match r with Ok x -> f x | Error e -> Error e",
        "( let* ) : ('a, 'e) result -> ('a -> ('b, 'e) result) -> ('b, 'e) result",
    ),
    ("let ( |? ) o f = match o with Some x -> x | None -> f ()", "( |? ) : 'a option -> (unit -> 'a) -> 'a"),
];

/// `$` is an integer, `#` a list, `@` a callback from an integer to an integer, and `%` a body in which `y` is one.
const CALLS: [&str; 52] = [
    "twice @ $",
    "total @ #",
    "# |> total @",
    "each ~f:@ #; $",
    "guarded (fun () -> $)",
    "(try guarded (fun () -> if $ > 3 then raise Exit else $) with Exit -> $)",
    "(Some $ >>= fun y -> Some %) |? fun () -> $",
    "(List.nth_opt # 1 >>= function 0 -> None | y -> Some %) |? (fun () -> $)",
    "Result.value ~default:0 (let* y = Ok $ in\nlet* y = if y > 5 then Error () else Ok % in Ok %)",
    "List.iter (fun y -> ignore (tick %)) #; $",
    "List.iteri (fun n y -> ignore (tick (n + %))) #; $",
    "List.fold_left (fun s y -> s + %) $ #",
    "# |> List.fold_left (fun s -> fun y -> s - %) $",
    "Bool.to_int (List.exists (fun y -> % > 4) #)",
    "Bool.to_int (List.for_all (function 0 -> true | y -> % > 1) #)",
    "(try List.find (fun y -> % > 4) # with Not_found -> $)",
    "Option.value ~default:1 (List.find_map (fun y -> if y > 2 then Some % else None) #)",
    "Bool.to_int (List.mem 1 # || let z = $ in List.exists (( = ) z) #)",
    "(try List.iter2 (fun z y -> ignore (tick (z + %))) # #; $ with Invalid_argument _ -> $)",
    "let keep z y = z + % in Some $ |> Option.fold ~none:0 ~some:(fun y -> twice (keep y) $)",
    "Array.iter (fun y -> ignore (tick %)) [| $; $ |]; $",
    "Array.fold_left (fun s y -> s + %) $ (Array.of_list #)",
    "Array.fold_right (fun y s -> s - %) [| $; $ |] $",
    "Bool.to_int (Array.exists (fun y -> % > 4) [| $; 2 |])",
    "String.iteri (fun y _ -> ignore (tick %)) \"ab\"; $",
    "Option.fold ~none:$ ~some:@ (List.nth_opt # 1)",
    "Option.get (Option.map @ (Some $))",
    "Result.get_ok (Result.bind (Ok $) (fun y -> Ok %))",
    "Fun.protect (fun () -> $) ~finally:(fun () -> ignore $)",
    "Ints.iter (fun y -> ignore (tick %)) (Ints.of_list #); $",
    "Table.iter (fun _ y -> ignore (tick %)) (Table.singleton 1 $); $",
    "Hashtbl.iter (fun y _ -> ignore (tick %)) (Hashtbl.of_seq (List.to_seq [ ($, ()) ])); $",
    "last # ~init:$ ~f:@",
    "ListLabels.fold_left # ~init:$ ~f:(fun s y -> s + %)",
    "# |> ListLabels.iter ~f:(fun y -> ignore (tick %)); $",
    "(try List.fold_left2 (fun s z y -> s + z + %) $ # # with Invalid_argument _ -> $)",
    "List.compare (fun z y -> z - %) # #",
    "Bool.to_int (List.equal (fun z y -> z < %) # #)",
    "Array.iter2 (fun z y -> ignore (tick (z + %))) [| $ |] [| $ |]; $",
    "Bool.to_int (Array.exists2 (fun z y -> z > %) [| 1; $ |] [| $; 2 |])",
    "String.fold_left (fun y _ -> %) $ \"ab\"",
    "List.fold_left (weigh ~by:$ $) $ #",
    "Keyed.fold ~init:0 ~f:(fun ~key ~data:y s -> s + key + %) \
     (List.fold_left (fun m y -> Keyed.add m ~data:% ~key:y) Keyed.empty #)",
    "let m = Keyed.add ~key:$ ~data:$ Keyed.empty in let n = Keyed.map ~f:@ m in \
     Keyed.iter ~f:(fun ~key ~data -> ignore (tick (key + data))) (if $ > 3 then m else n); Keyed.cardinal n",
    "Keyed.singleton 1 $ |> Keyed.update ~key:1 ~f:(Option.map @) |> Keyed.find 1",
    "let t = [| $; $ |] and z = $ in StdLabels.(t.(0) <- z; Array.fold_left t ~init:t.(1) ~f:( - ))",
    "List.length (List.map @ #)",
    "let all = total @ in all # + all #",
    "let sum z = List.fold_left (fun s y -> s + z + %) 1 in let once = sum $ in once # + sum $ #",
    "let from ~init = last ~f:@ ~init in from # ~init:$",
    "let ( and* ) p q = Result.bind p (fun p -> Result.map (fun q -> (p, tick q)) q) in\n\
     Result.value ~default:0 (let* y = Result.ok $\nand* z = Result.ok $ and* _ = Result.ok $ in Ok (z + %))",
    "match Pack ($, @) with Pack (z, k) -> let rec again n = if n = 0 then k z else again (n - 1) in again 2 + $",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    List,
    Ref,
    Record,
    /// `[]`, at any type.
    Empty,
    /// With the start of a call that lacks one integer, after the name.
    Function(&'static str),
    Opaque,
}

struct Writer<'d> {
    dice: &'d mut Dice,
    scope: Vec<(&'static str, Kind)>,
}

impl Generator {
    /// A module that prints something, and has names that nothing else uses.
    pub fn closures(&mut self) -> String {
        let (definitions, types): (Vec<_>, Vec<_>) = ITERATORS.into_iter().unzip();
        let signature = block(" : sig", &String::from_iter(types.iter().map(|ty| format!("val {ty}\n"))));
        let iterators = match self.dice.below(3) {
            0 => definitions.join("\n"),
            form => format!(
                "module I{} = {}\nopen I",
                if form == 1 { "" } else { &signature },
                block("struct", &definitions.join("\n"))
            ),
        };
        let (is_functor, scope) = (
            self.dice.chance(30),
            [("a", Kind::Int), ("b", Kind::Int), ("c", Kind::Record), ("l", Kind::List)],
        );
        let mut writer = Writer { dice: &mut self.dice, scope: scope.into() };
        writer.scope.extend(
            is_functor.then_some([("P.n", Kind::Int), ("P.next", Kind::Function(""))]).into_iter().flatten(),
        );
        let run = format!("let run a b (c : near) l ={}", indented(&writer.body()));
        let run = match is_functor {
            true => format!(
                "module F (P : sig val n : int val next : int -> int end) = {}\ninclude F (struct let n = 2 let next = succ end)",
                block("struct", &run)
            ),
            false => run,
        };
        let main = "let () = for n = 1 to 2 do show (run n 4 { u = n; v = 7 } (List.init 3 (( * ) n))) done";
        format!("module Closures = {}\n", block("struct", &[TOOLS, &iterators, &run, main].join("\n")))
    }
}

impl Writer<'_> {
    fn with<T>(&mut self, bound: &[(&'static str, Kind)], write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        self.scope.extend(bound);
        self.dice.enter();
        let text = write(self);
        self.dice.leave();
        self.scope.truncate(outer);
        text
    }

    fn find(&mut self, is_wanted: impl Fn(Kind) -> bool) -> Option<(&'static str, Kind)> {
        let is_visible = |at: &usize| self.scope[at + 1..].iter().all(|later| later.0 != self.scope[*at].0);
        let visible = (0..self.scope.len()).rev().filter(is_visible).map(|at| self.scope[at]);
        self.dice.prefer(visible.filter(|entry| is_wanted(entry.1)).collect())
    }

    /// Two names that differ.
    fn names(&mut self) -> [&'static str; 2] {
        let first = self.dice.below(NAMES.len());
        [NAMES[first], NAMES[(first + 1 + self.dice.below(NAMES.len() - 1)) % NAMES.len()]]
    }

    fn leaf(&mut self) -> String {
        match self.find(|kind| kind != Kind::Opaque) {
            Some((name, Kind::Int)) => name.into(),
            Some((name, Kind::List)) => format!("(List.length {name})"),
            Some((name, Kind::Ref)) if self.dice.chance(40) => format!("(incr {name}; !{name})"),
            Some((name, Kind::Ref)) => format!("!{name}"),
            Some((name, Kind::Record)) if self.dice.chance(30) => {
                format!("({name}.v <- {name}.v + 1; {name}.u)")
            }
            Some((name, Kind::Record)) => format!("{name}.v"),
            Some((name, Kind::Empty)) => {
                format!("(List.length ({} :: {name}))", self.dice.pick(&["1", "'c'"]))
            }
            Some((name, Kind::Function(start))) => format!("({name}{start} 2)"),
            _ => "1".into(),
        }
    }

    /// At times a recursion that waits in one small branch, among helpers.
    fn body(&mut self) -> String {
        if !self.dice.chance(20) {
            return self.int(5);
        }
        let helpers = "let up n = n + a + b and down n = n - a - b and both n = (n * a) + b in";
        let (waiting, rest) = (self.leaf(), self.int(5));
        format!(
            "let rec walk r = {helpers}\nmatch r with _ :: r -> up (walk r) + {waiting} | [] -> down (both (up {rest})) + down (both 1) in walk l"
        )
    }

    /// An atom.
    fn int(&mut self, size: usize) -> String {
        self.with(&[], |this| {
            let Some(size) = size.checked_sub(1) else { return this.leaf() };
            let text = match this.dice.below(20) {
                0 => return this.leaf(),
                1 | 2 => format!("{} + {}", this.int(size), this.leaf()),
                3 => format!("tick {} - tick {}", this.int(size / 2), this.int(size / 2)),
                4 => format!("if {} > 3 then {} else {}", this.leaf(), this.int(size / 2), this.int(size)),
                5..8 => this.variable(size),
                8..13 => this.function(size),
                13 | 14
                    if let Some((name, Kind::Function(start))) =
                        this.find(|kind| matches!(kind, Kind::Function(_))) =>
                {
                    format!("{name}{start} {} + {}", this.int(size / 2), this.int(size))
                }
                _ => this.call(size),
            };
            format!("({text})")
        })
    }

    fn variable(&mut self, size: usize) -> String {
        let ([name, _], value) = (self.names(), self.int(size / 2));
        let (kind, binding) = match self.dice.below(8) {
            0..2 => (Kind::Int, format!("{name} = {value}")),
            2 | 3 => (Kind::Ref, format!("{name} = ref {value}")),
            4 => (Kind::Record, format!("{name} : near = {{ u = {value}; v = 1 }}")),
            5 => (Kind::Empty, format!("{name} = []")),
            6 => (
                Kind::Int,
                format!("{name} = let module M = struct let n = {value} end in twice (fun y -> y + M.n) 1"),
            ),
            _ => (Kind::List, format!("{name} = [ {value}; 3 ]")),
        };
        format!("let {binding} in\n{}", self.with(&[(name, kind)], |this| this.int(size)))
    }

    fn function(&mut self, size: usize) -> String {
        let ([name, own], form) = (self.names(), self.dice.below(12));
        let hidden = if form < 4 { name } else { own };
        let mut body = |size| self.with(&[(hidden, Kind::Opaque), (own, Kind::Int)], |this| this.int(size));
        let (start, definition) = match form {
            0 => {
                (" 2", format!("rec {name} n {own} = if n = 0 then {own} else {name} (n - 1) {}", body(size)))
            }
            1 => (
                " 2",
                format!(
                    "rec {name} n {own} = if n = 0 then {} else {name} (n - 1) {own} + {}",
                    body(0),
                    body(size)
                ),
            ),
            2 => (
                " [ 1; 2 ]",
                format!(
                    "rec {name} r {own} = match r with [] -> {own} | _ :: r -> other r {}\nand other r {own} = {name} r {}",
                    body(size),
                    body(0)
                ),
            ),
            3 => (
                " 1",
                format!(
                    "rec {name} n = function {own} when n = 0 -> {} | {own} -> {name} 0 {}",
                    body(size),
                    body(0)
                ),
            ),
            4 => (" ~by:(tick 1)", format!("{name} ~by {own} = by + {}", body(size))),
            5 => {
                let (body, default) = (body(size), self.leaf());
                (
                    self.dice.pick(&["", " ~by:3", " ?by:None"]),
                    format!("{name} ?(by = {default}) {own} = by + {body}"),
                )
            }
            6 => (" (tick 5)", format!("{name} n = print_int n; fun {own} -> {}", body(size))),
            7 => (" { u = 1; v = 2 }", format!("{name} ({{ v; _ }} : near) {own} = v + {}", body(size))),
            8 => ("", format!("{name} = fun {own} -> {}", body(size))),
            9 => ("", format!("{name} = function 0 -> 0 | {own} -> {}", body(size))),
            10 => ("", format!("{name} ({own} : int) : int = {}", body(size))),
            _ => ("", format!("{name} {own} = {}", body(size))),
        };
        let rest = self.with(&[(name, Kind::Function(start))], |this| {
            let other = match this.dice.below(8) {
                7 => format!("Bool.to_int ({name} == {name})"),
                _ => this.int(size),
            };
            format!("{name}{start} {} + {other} + {name}{start} 1", this.leaf())
        });
        format!("let {definition} in\n{rest}")
    }

    fn callback(&mut self, size: usize) -> String {
        match self.find(|kind| matches!(kind, Kind::Function(_))).filter(|_| self.dice.chance(50)) {
            Some((name, Kind::Function(start))) => format!("({name}{start})"),
            _ if self.dice.chance(30) => {
                let start = self.dice.pick(&["max", "weigh 1", "weigh ~by:3 0", "weigh ?by:None (1 + 2)"]);
                format!("({start} {})", self.leaf())
            }
            _ => {
                let [own, _] = self.names();
                format!("(fun {own} -> {})", self.with(&[(own, Kind::Int)], |this| this.int(size)))
            }
        }
    }

    fn call(&mut self, size: usize) -> String {
        let template = self.dice.pick(&CALLS);
        let fill = |sign| match sign {
            '$' => self.int(size / 2),
            '#' => self.find(|kind| kind == Kind::List).map_or("[ 2; 5 ]", |found| found.0).into(),
            '@' => self.callback(size),
            '%' => self.with(&[("y", Kind::Int)], |this| format!("(y + {})", this.int(size))),
            other => other.into(),
        };
        template.chars().map(fill).collect()
    }
}
