(* Functions that programs call. Each program gets its own copy of those that it needs.
   The comment above each is a line as in forms.txt; weight 0 is for those called by name only. *)

(* 0 mix : int -> int -> int *)
let mix a b = ((a * 31) + b + 7) land 0xFFFFFFF

(* 0 trace : int ref *)
let trace = ref 0

(* 0 note : int -> unit *)
let note n = trace := mix !trace n

(* 0 show : int -> unit *)
let show n = print_int n; print_char ' '

(* 0 stash : int list ref *)
let stash : int list ref = ref []

(* 0 exchange : int list -> int list *)
let exchange l = let old = !stash in stash := l; old

(* 0 hash_unknown : 'a -> int *)
let hash_unknown _ = 0

(* 0 hash_int : int -> int *)
let hash_int (n : int) = n

(* 0 hash_bool : bool -> int *)
let hash_bool b = if b then 1 else 0

(* 0 hash_float : float -> int *)
let hash_float (x : float) = Hashtbl.hash x

(* 0 hash_list : ('a -> int) -> 'a list -> int *)
let rec hash_list f = function [] -> 1 | x :: r -> let h = f x in mix (hash_list f r) h

(* 0 hash_option : ('a -> int) -> 'a option -> int *)
let hash_option f = function None -> 2 | Some x -> mix 3 (f x)

(* 0 hash_pair : ('a -> int) -> ('b -> int) -> 'a * 'b -> int *)
let hash_pair f g (a, b) = let h = f a in mix h (g b)

(* 0 hash_tree : ('a -> int) -> 'a tree -> int *)
let rec hash_tree f = function
  | Leaf -> 4
  | Tip x -> mix 5 (f x)
  | Node (l, x, r) -> mix (mix (hash_tree f l) (f x)) (3 * hash_tree f r)
  | Fork (l, x, r) -> mix (mix (hash_tree f l) (f x)) (5 * hash_tree f r)
  | Wrap { depth; inner } -> mix (hash_tree f inner) depth

(* 0 hash_vine : ('a -> int) -> 'a vine -> int *)
let rec hash_vine f = function
  | `Bud -> 8
  | `Bent v -> mix (hash_vine f v) 9
  | `Knot (x, v) -> mix (hash_vine f v) (f x)
  | `Twin (a, b) -> mix (hash_vine f a) (3 * hash_vine f b)

(* 0 hash_item : item -> int *)
let hash_item i = mix (mix i.id (hash_float i.mass)) (hash_list hash_int i.tags)

(* 0 hash_point : point -> int *)
let hash_point p = mix (hash_float p.px) (hash_float p.py)

(* 0 hash_set : Ints.t -> int *)
let hash_set s = Ints.fold (fun x h -> mix h x) s 6

(* 0 hash_table : ('a -> int) -> 'a Table.t -> int *)
let hash_table f t = Table.fold (fun k x h -> mix (mix h k) (f x)) t 7

(* 0 hash_call : 'a -> ('b -> int) -> ('a -> 'b) -> int *)
let hash_call x digest f = digest (f x)

(* 0 numbers : int -> int -> int list *)
let rec numbers size n = if size <= 0 then [] else (n mod 7) :: numbers (size - 1) ((n * 5) + 3)

(* 0 tabulate : int -> (int -> 'a) -> 'a list *)
let rec tabulate size f = if size <= 0 then [] else let x = f size in x :: tabulate (size - 1) f

(* 0 grow : int -> (int -> 'a) -> 'a tree *)
let rec grow size f =
  if size <= 0 then Leaf
  else if size = 2 then Tip (f size)
  else if size = 4 then Wrap { depth = size; inner = grow 3 f }
  else if size mod 3 = 2 then Fork (grow (size / 2) f, f size, grow (size - 2) f)
  else Node (grow (size - 1) f, f size, grow (size / 3) f)

(* 0 climb : int -> (int -> 'a) -> 'a vine *)
let rec climb size f =
  if size <= 0 then `Bud
  else if size = 2 then `Bent (climb 1 f)
  else if size mod 3 = 1 then `Twin (climb (size / 2) f, `Knot (f size, climb (size - 2) f))
  else `Knot (f size, climb (size - 1) f)

(* 5 twine : ('a -> 'b) -> 'a vine -> 'b vine *)
let rec twine f = function
  | `Bud -> `Bud
  | `Bent v -> `Bent (twine f v)
  | `Knot (x, v) -> `Knot (f x, twine f v)
  | `Twin (a, b) -> `Twin (twine f b, twine f a)

(* 3 prune : 'a vine -> 'a vine *)
let rec prune = function `Bent v -> prune v | `Twin (`Bud, v) -> `Bent v | `Twin (a, b) -> `Twin (prune a, b) | v -> v

(* 3 bump_head : int list -> int list *)
let bump_head = function [] -> [] | x :: r -> (x + 1) :: r

(* 2 without : int -> int list -> int list *)
let rec without (n : int) l =
  match l with
  | [] -> l
  | x :: r -> if x = n then r else let rest = without n r in if rest == r then l else x :: rest

(* 2 push : 'a -> 'a list -> 'a list *)
let push x l = x :: l

(* 2 rest_of : 'a list -> 'a list *)
let rest_of = function [] -> [] | _ :: r -> r

(* 4 transform : ('a -> 'b) -> 'a list -> 'b list *)
let rec transform f = function [] -> [] | x :: r -> f x :: transform f r

(* 3 keep : ('a -> bool) -> 'a list -> 'a list *)
let rec keep test = function [] -> [] | x :: r when test x -> x :: keep test r | _ :: r -> keep test r

(* 3 join : 'a list -> 'a list -> 'a list *)
let rec join xs ys = match xs with [] -> ys | x :: r -> x :: join r ys

(* 3 onto : 'a list -> 'a list -> 'a list *)
let rec onto xs acc = match xs with [] -> acc | x :: r -> onto r (x :: acc)

(* 2 weave : 'a list -> 'a list -> 'a list *)
let rec weave xs ys = match (xs, ys) with [], l | l, [] -> l | x :: r, _ -> x :: weave ys r

(* 2 swap_pairs : 'a list -> 'a list *)
let rec swap_pairs = function a :: b :: r -> b :: a :: swap_pairs r | l -> l

(* 3 insert : int -> int list -> int list *)
let rec insert (n : int) = function x :: r when x < n -> x :: insert n r | l -> n :: l

(* 0 shift : ?by:int -> int list -> int list *)
let rec shift ?(by = 1) l = match l with [] -> [] | x :: r -> (x + by) :: shift ~by r

(* 0 splice : front:('a list) -> back:('a list) -> 'a list *)
let rec splice ~front ~back = match front with [] -> back | x :: front -> x :: splice ~back ~front

(* 0 numbered : int list -> int list *)
let numbered =
  let count = ref 0 in
  let rec go = function [] -> [] | x :: r -> incr count; (x + !count) :: go r in
  go

(* 0 checked : int -> int list -> int list *)
let rec checked (n : int) = function
  | [] -> []
  | x :: r as l -> if x = n then raise (Stop l) else (x + 1) :: checked n r

(* 0 noisy : int list -> int list *)
let rec noisy = function [] -> note 0; [] | x :: r -> (note x; !trace land 7) :: noisy r

(* 2 alternate : ('a -> 'a) -> 'a list -> 'a list *)
let alternate f l =
  let rec odd = function [] -> [] | x :: r -> f x :: even r
  and even = function [] -> [] | x :: r -> x :: odd r in
  odd l

(* 2 stutter : 'a list -> 'a list *)
let rec stutter = function [] -> [] | x :: r -> x :: x :: stutter r

(* 2 squeeze : int list -> int list *)
let rec squeeze = function (a : int) :: (b :: _ as r) -> if a = b then squeeze r else a :: squeeze r | l -> l

(* 2 drain : 'a list -> 'a list *)
let drain l =
  let source = ref l and target = ref [] and is_done = ref false in
  while not !is_done do
    match !source with [] -> is_done := true | x :: r -> target := x :: !target; source := r
  done;
  !target

(* 2 prefix : 'a list -> 'a list -> 'a list *)
let prefix = function [] -> fun l -> l | x :: r -> fun l -> x :: onto r l

(* 6 suffixes : 'a list -> 'a list list *)
let rec suffixes = function [] -> [] | _ :: r as l -> l :: suffixes r

(* 6 halves : 'a list -> 'a list * 'a list *)
let rec halves = function [] -> ([], []) | x :: r -> let a, b = halves r in (x :: b, a)

(* 4 cut : int -> 'a list -> 'a list * 'a list *)
let rec cut n = function x :: r when n > 0 -> let a, b = cut (n - 1) r in (x :: a, b) | l -> ([], l)

(* 4 both : 'a -> 'a * 'a *)
let both x = (x, x)

(* 4 swap : 'a * 'b -> 'b * 'a *)
let swap (a, b) = (b, a)

(* 4 on_first : ('a -> 'c) -> 'a * 'b -> 'c * 'b *)
let on_first f (a, b) = (f a, b)

(* 1 either : bool -> 'a -> 'a -> 'a *)
let either test a b = if test then a else b

(* 1 twice : ('a -> 'a) -> 'a -> 'a *)
let twice f x = f (f x)

(* 3 node : 'a tree -> 'a -> 'a tree -> 'a tree *)
let node l x r = Node (l, x, r)

(* 3 balance : 'a tree -> 'a -> 'a tree -> 'a tree *)
let balance l x r =
  match (l, x, r) with
  | Node (Node (a, p, b), q, c), s, d | a, p, Node (b, q, Node (c, s, d)) ->
      Node (Fork (a, p, b), q, Node (c, s, d))
  | _ -> node l x r

(* 6 plant : int -> int tree -> int tree *)
let rec plant (n : int) = function
  | Leaf -> Node (Leaf, n, Leaf)
  | Tip x -> Node (Tip n, x, Leaf)
  | Node (l, x, r) as t ->
      if n < x then balance (plant n l) x r else if n > x then node l x (plant n r) else t
  | Fork (l, x, r) -> Fork (l, x, plant n r)
  | Wrap w -> Wrap { w with inner = plant n w.inner }

(* 4 rotate : 'a tree -> 'a tree *)
let rotate = function Node (Node (a, x, b), y, c) -> Node (a, x, Node (b, y, c)) | t -> t

(* 4 mirror : 'a tree -> 'a tree *)
let rec mirror = function
  | Node (l, x, r) -> Node (mirror r, x, mirror l)
  | Fork (l, x, r) -> Fork (r, x, mirror l)
  | Wrap { depth; inner } -> Wrap { depth = depth + 1; inner = mirror inner }
  | (Leaf | Tip _) as t -> t

(* 5 relabel : ('a -> 'b) -> 'a tree -> 'b tree *)
let rec relabel f = function
  | Leaf -> Leaf
  | Tip x -> Tip (f x)
  | Node (l, x, r) -> Node (relabel f l, f x, relabel f r)
  | Fork (l, x, r) -> let l = relabel f l in let x = f x in Fork (l, x, relabel f r)
  | Wrap { depth; inner } -> Wrap { depth; inner = relabel f inner }

(* 2 doubled : 'a -> 'a tree -> 'a tree *)
let doubled x t = Node (t, x, t)

(* 2 left_of : 'a tree -> 'a tree *)
let left_of = function Node (l, _, _) | Fork (l, _, _) | Wrap { inner = l; _ } -> l | t -> t

(* 1 labels : 'a tree -> 'a list -> 'a list *)
let rec labels t acc =
  match t with
  | Leaf -> acc
  | Tip x -> x :: acc
  | Node (l, x, r) | Fork (r, x, l) -> labels l (x :: labels r acc)
  | Wrap w -> labels w.inner acc

(* 8 retag : int -> item -> item *)
let retag n i = { i with id = n; tags = i.id :: i.tags }

(* 8 turn : point -> point *)
let turn p = { px = p.py; py = p.px +. 1. }

(* 4 noted_onto : 'a list -> 'a list -> 'a list *)
let rec noted_onto l last = match l with [] -> last | x :: r -> (note (hash_int !trace); x) :: noted_onto r last

(* 4 deepen : 'a tree -> 'a tree *)
let rec deepen = function
  | Wrap ({ depth; _ } as w) when depth < 5 -> Wrap { w with depth = w.depth + depth }
  | Wrap w -> Wrap { depth = w.depth; inner = Wrap w }
  | Node (l, x, r) -> Node (deepen l, x, deepen r)
  | t -> t

(* 4 looped : ('a -> 'b) -> 'a list -> 'b list *)
let[@tail_mod_cons] rec looped f = function [] -> [] | x :: r -> let y = f x in y :: looped f r

(* 0 reshape : shape -> shape *)
let reshape : shape -> shape = function
  | `Many [ n ] -> `One n
  | `Many (n :: r) -> `Both ([ n ], r)
  | `Both (a, b) -> `Many (b @ a)
  | (`One _ | `No | `Many []) as same -> same

(* 3 unless : ('a -> bool) -> 'a list -> 'a list *)
let unless test l =
  let check x r = if test x then Error r else Ok x in
  let rec go = function
    | [] -> Ok []
    | x :: r -> ( match check x r with Error _ as e -> e | Ok y -> Result.map (fun s -> y :: s) (go r))
  in
  match go l with Ok l | Error l -> l

(* 4 outcomes : bool -> 'a list -> 'a list * 'a list *)
let outcomes fails l =
  match if fails then Error l else Ok l with
  | Ok l -> (l, [])
  | Error why as e -> ( match (e : (int * int, _) result) with Error again -> (why, again) | Ok _ -> ([], []))

(* 0 assemble : int list -> code *)
let rec assemble = function [] -> Halt | op :: r -> Then { op; rest = assemble r; live = op + 1 }

(* 0 listing : code -> int list *)
let rec listing = function Halt -> [] | Then s -> s.op :: s.live :: listing s.rest

(* 0 revise : int -> code -> code *)
let rec revise (n : int) = function
  | Halt -> Halt
  | Then s when s.op = n -> revise n s.rest
  | Then s when s.live < n -> Then { s with rest = revise n s.rest; op = s.op + s.live }
  | Then s -> Then { op = s.live; rest = revise n s.rest; live = s.op - n }

(* 0 revise_by : step -> (unit -> unit) -> code -> code *)
let rec revise_by first finish = function
  | Halt -> finish (); Halt
  | Then s -> Then { op = s.op + first.live; rest = revise_by first finish s.rest; live = s.live }

(* 0 recount : step -> code -> code *)
let rec recount first = function
  | Halt -> Halt
  | Then s -> first.live <- first.live + 1; Then { op = first.live; rest = recount first s.rest; live = s.op }

(* 0 settle : ('a -> 'a) -> 'a outcome -> 'a outcome *)
let settle f = function Ok x -> Ok (f x) | Error _ as failure -> failure

(* 3 positives : int list -> int list *)
let positives = List.filter (fun x -> x > 1)

(* 3 raised : int -> int list -> int list *)
let raised by = transform (fun x -> note x; x + by)

(* 2 turned : int list -> int list *)
let turned = twice (raised 1)

(* 2 staged : int -> int list -> int list *)
let staged by = transform (note by; ( + ) by)

(* 1 total : int list -> int *)
let total = List.fold_left mix 0

(* 3 paired : ('a -> 'b option) -> 'a list -> 'b list option *)
let paired f l =
  let ( let+ ) o k = match o with None -> None | Some x -> Some (k x) in
  let ( and+ ) a b = note 1; match (a, b) with Some a, Some b -> Some (a, b) | _ -> None in
  let rec go = function
    | [] -> Some []
    | [ x ] -> let+ y = f x and+ _ = f x in [ y ]
    | x :: z :: r -> let+ y = f x and+ w = f z and+ s = go r in y :: w :: s
  in
  go l

(* 3 looped_after : int -> int list -> int list *)
let rec looped_after by = function [] -> [] | x :: r -> (x + by) :: looped_after by r [@@tail_mod_cons]

(* 3 looped_checked : ('a -> bool) -> 'a list -> 'a list *)
let[@tail_mod_cons] rec looped_checked test = function
  | [] -> []
  | x :: r -> if test x then x :: (looped_checked [@tailcall]) test r else (looped_checked [@tailcall]) test r
