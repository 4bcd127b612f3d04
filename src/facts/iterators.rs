//! Stdlib's functions that call a callback and don't keep it, each with the same work as an expression.
//!
//! In the expression, `$f` is the callback with what it captures, and `$go` a local function that can call the first.
//! `$fold` is the `fold` beside the function: the trees and buckets are abstract, so a lone capture rides as its
//! accumulator. Every expression makes the calls of every supported Stdlib, in their order.

pub struct Iterator {
    pub module: &'static str,
    pub name: &'static str,
    /// Those that start with `f` are callbacks. The call gives their labels.
    pub parameters: &'static [&'static str],
    pub body: &'static str,
}

macro_rules! iterators {
    ($($module:ident . $name:ident $($parameter:literal)+ = $body:literal;)+) => {
        &[$(Iterator { module: stringify!($module), name: stringify!($name), parameters: &[$($parameter),+], body: $body }),+]
    };
}

pub const ITERATORS: &[Iterator] = iterators! {
    List.iter "f" "l" = "let rec $go = function [] -> () | x :: l -> $f x; $go l in $go l";
    List.iteri "f" "l" = "let rec $go i = function [] -> () | x :: l -> $f i x; $go (Stdlib.succ i) l in $go 0 l";
    List.fold_left "f" "a" "l" = "let rec $go a = function [] -> a | x :: l -> $go ($f a x) l in $go a l";
    List.rev_map "f" "l" = "let rec $go a = function [] -> a | x :: l -> $go ($f x :: a) l in $go [] l";
    List.map "f" "l" = "let[@tail_mod_cons] rec $go = function [] -> [] | x :: l -> let y = $f x in y :: $go l in $go l";
    List.mapi "f" "l" = "let[@tail_mod_cons] rec $go i = function [] -> [] \
        | x :: l -> let y = $f i x in y :: $go (Stdlib.succ i) l in $go 0 l";
    List.exists "f" "l" = "let rec $go = function [] -> false | x :: l -> if $f x then true else $go l in $go l";
    List.for_all "f" "l" = "let rec $go = function [] -> true | x :: l -> if $f x then $go l else false in $go l";
    List.find "f" "l" =
        "let rec $go = function [] -> Stdlib.raise Stdlib.Not_found | x :: l -> if $f x then x else $go l in $go l";
    List.find_opt "f" "l" = "let rec $go = function [] -> None | x :: l -> if $f x then Some x else $go l in $go l";
    List.find_map "f" "l" =
        "let rec $go = function [] -> None | x :: l -> (match $f x with Some _ as y -> y | None -> $go l) in $go l";
    List.find_index "f" "l" = "let rec $go i = function [] -> None \
        | x :: l -> if $f x then Some i else $go (Stdlib.succ i) l in $go 0 l";
    List.find_mapi "f" "l" = "let rec $go i = function [] -> None \
        | x :: l -> (match $f i x with Some _ as y -> y | None -> $go (Stdlib.succ i) l) in $go 0 l";
    List.equal "f" "l" "m" = "let rec $go l m = match l, m with [], [] -> true \
        | x :: l, y :: m -> if $f x y then $go l m else false | [], _ :: _ | _ :: _, [] -> false in $go l m";
    List.compare "f" "l" "m" = "let rec $go l m = match l, m with [], [] -> 0 | [], _ :: _ -> -1 | _ :: _, [] -> 1 \
        | x :: l, y :: m -> (match $f x y with 0 -> $go l m | sign -> sign) in $go l m";
    List.fold_left2 "f" "a" "l" "m" = "let rec $go a l m = match l, m with [], [] -> a | x :: l, y :: m -> $go ($f a x y) l m \
        | [], _ :: _ | _ :: _, [] -> Stdlib.invalid_arg \"List.fold_left2\" in $go a l m";
    List.iter2 "f" "l" "m" = "let rec $go l m = match l, m with [], [] -> () | x :: l, y :: m -> $f x y; $go l m \
        | [], _ :: _ | _ :: _, [] -> Stdlib.invalid_arg \"List.iter2\" in $go l m";
    List.for_all2 "f" "l" "m" = "let rec $go l m = match l, m with [], [] -> true \
        | x :: l, y :: m -> if $f x y then $go l m else false \
        | [], _ :: _ | _ :: _, [] -> Stdlib.invalid_arg \"List.for_all2\" in $go l m";
    List.exists2 "f" "l" "m" = "let rec $go l m = match l, m with [], [] -> false \
        | x :: l, y :: m -> if $f x y then true else $go l m \
        | [], _ :: _ | _ :: _, [] -> Stdlib.invalid_arg \"List.exists2\" in $go l m";

    Array.iter "f" "a" = "for i = 0 to Stdlib.pred (Stdlib.Array.length a) do $f (Stdlib.Array.unsafe_get a i) done";
    Array.iteri "f" "a" = "for i = 0 to Stdlib.pred (Stdlib.Array.length a) do $f i (Stdlib.Array.unsafe_get a i) done";
    Array.fold_left "f" "x" "a" = "let rec $go a x i = if Stdlib.( = ) i (Stdlib.Array.length a) then x \
        else $go a ($f x (Stdlib.Array.unsafe_get a i)) (Stdlib.succ i) in $go a x 0";
    Array.fold_right "f" "a" "x" = "let rec $go a x i = if Stdlib.( < ) i 0 then x \
        else $go a ($f (Stdlib.Array.unsafe_get a i) x) (Stdlib.pred i) in $go a x (Stdlib.pred (Stdlib.Array.length a))";
    Array.exists "f" "a" = "let rec $go a i = if Stdlib.( = ) i (Stdlib.Array.length a) then false \
        else if $f (Stdlib.Array.unsafe_get a i) then true else $go a (Stdlib.succ i) in $go a 0";
    Array.for_all "f" "a" = "let rec $go a i = if Stdlib.( = ) i (Stdlib.Array.length a) then true \
        else if $f (Stdlib.Array.unsafe_get a i) then $go a (Stdlib.succ i) else false in $go a 0";
    Array.find_opt "f" "a" = "let rec $go a i = if Stdlib.( = ) i (Stdlib.Array.length a) then None \
        else let x = Stdlib.Array.unsafe_get a i in if $f x then Some x else $go a (Stdlib.succ i) in $go a 0";
    Array.find_map "f" "a" = "let rec $go a i = if Stdlib.( = ) i (Stdlib.Array.length a) then None \
        else match $f (Stdlib.Array.unsafe_get a i) with Some _ as y -> y | None -> $go a (Stdlib.succ i) in $go a 0";
    Array.iter2 "f" "a" "b" = "if Stdlib.( <> ) (Stdlib.Array.length a) (Stdlib.Array.length b) \
        then Stdlib.invalid_arg \"Array.iter2: arrays must have the same length\" \
        else for i = 0 to Stdlib.pred (Stdlib.Array.length a) do $f (Stdlib.Array.unsafe_get a i) (Stdlib.Array.unsafe_get b i) done";
    Array.exists2 "f" "a" "b" = "let rec $go a b i = if Stdlib.( = ) i (Stdlib.Array.length a) then false \
        else if $f (Stdlib.Array.unsafe_get a i) (Stdlib.Array.unsafe_get b i) then true else $go a b (Stdlib.succ i) in \
        if Stdlib.( = ) (Stdlib.Array.length a) (Stdlib.Array.length b) then $go a b 0 else Stdlib.invalid_arg \"Array.exists2\"";
    Array.for_all2 "f" "a" "b" = "let rec $go a b i = if Stdlib.( = ) i (Stdlib.Array.length a) then true \
        else if $f (Stdlib.Array.unsafe_get a i) (Stdlib.Array.unsafe_get b i) then $go a b (Stdlib.succ i) else false in \
        if Stdlib.( = ) (Stdlib.Array.length a) (Stdlib.Array.length b) then $go a b 0 else Stdlib.invalid_arg \"Array.for_all2\"";

    String.fold_left "f" "x" "s" = "let rec $go s x i = if Stdlib.( = ) i (Stdlib.String.length s) then x \
        else $go s ($f x (Stdlib.String.unsafe_get s i)) (Stdlib.succ i) in $go s x 0";
    String.fold_right "f" "s" "x" = "let rec $go s x i = if Stdlib.( < ) i 0 then x \
        else $go s ($f (Stdlib.String.unsafe_get s i) x) (Stdlib.pred i) in $go s x (Stdlib.pred (Stdlib.String.length s))";
    String.iter "f" "s" = "for i = 0 to Stdlib.pred (Stdlib.String.length s) do $f (Stdlib.String.unsafe_get s i) done";
    String.iteri "f" "s" = "for i = 0 to Stdlib.pred (Stdlib.String.length s) do $f i (Stdlib.String.unsafe_get s i) done";
    String.exists "f" "s" = "let rec $go s i = if Stdlib.( = ) i (Stdlib.String.length s) then false \
        else if $f (Stdlib.String.unsafe_get s i) then true else $go s (Stdlib.succ i) in $go s 0";
    String.for_all "f" "s" = "let rec $go s i = if Stdlib.( = ) i (Stdlib.String.length s) then true \
        else if $f (Stdlib.String.unsafe_get s i) then $go s (Stdlib.succ i) else false in $go s 0";

    Option.bind "o" "f" = "match o with None -> None | Some x -> $f x";
    Option.map "f" "o" = "match o with None -> None | Some x -> Some ($f x)";
    Option.iter "f" "o" = "match o with None -> () | Some x -> $f x";
    Option.fold "none" "f" "o" = "match o with None -> none | Some x -> $f x";
    Result.bind "r" "f" = "match r with Stdlib.Ok x -> $f x | Stdlib.Error _ as y -> y";
    Result.map "f" "r" = "match r with Stdlib.Ok x -> Stdlib.Ok ($f x) | Stdlib.Error _ as y -> y";
    Result.iter "f" "r" = "match r with Stdlib.Ok x -> $f x | Stdlib.Error _ -> ()";

    Fun.protect "f2" "f" = "let $go () = try $f2 () with x -> let trace = Stdlib.Printexc.get_raw_backtrace () in \
        Stdlib.Printexc.raise_with_backtrace (Stdlib.Fun.Finally_raised x) trace in \
        match $f () with y -> $go (); y | exception x -> let trace = Stdlib.Printexc.get_raw_backtrace () in \
        $go (); Stdlib.Printexc.raise_with_backtrace x trace";

    Set.iter "f" "t" = "let _e1 = $fold (fun x e1 -> $f x; e1) t e1 in ()";
    Map.iter "f" "t" = "let _e1 = $fold (fun k x e1 -> $f k x; e1) t e1 in ()";
    Hashtbl.iter "f" "t" = "let _e1 = $fold (fun k x e1 -> $f k x; e1) t e1 in ()";
};

impl Iterator {
    pub fn calls(&self, index: usize) -> bool {
        self.parameters[index].starts_with('f')
    }

    /// Its loop is a function of its own.
    pub fn has_frame(&self) -> bool {
        self.body.starts_with("let rec") || self.links_cells() || self.needs_fold()
    }

    /// It stores each cell in the one before, and may so be slower than Stdlib's.
    pub fn links_cells(&self) -> bool {
        self.body.starts_with("let[@tail_mod_cons]")
    }

    pub fn needs_fold(&self) -> bool {
        self.body.contains("$fold")
    }
}
