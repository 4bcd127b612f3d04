(* An interpreter for a tiny imperative language with procedures. The environment gives a name's
   location, and the memory, which is threaded through, gives a location's value. The program adds
   up the lengths of the Collatz sequences below the given bound. *)

type operator = Add | Multiply | Divide | Modulo | Less | Equal

type expression =
  | Number of int
  | Variable of string
  | Binary of operator * expression * expression
  | Assign of string * expression
  | Sequence of expression * expression
  | If of expression * expression * expression
  | While of expression * expression
  | Let of string * expression * expression
  | Procedure of string * string * expression * expression
  | Call of string * expression

type value = Unit | Int of int | Bool of bool
type binding = Location of int | Closure of string * expression * environment
and environment = (string * binding) list

(* The latest location comes first. *)
type memory = (int * value) list

exception Error of string

let rec lookup name : environment -> binding = function
  | [] -> raise (Error ("unbound " ^ name))
  | (other, binding) :: rest -> if String.equal name other then binding else lookup name rest

let locate name environment =
  match lookup name environment with
  | Location location -> location
  | Closure _ -> raise (Error (name ^ " is a procedure"))

let rec load location : memory -> value = function
  | [] -> raise (Error "dangling location")
  | (other, value) :: rest -> if other = location then value else load location rest

let rec store location value : memory -> memory = function
  | [] -> raise (Error "dangling location")
  | (other, old) :: rest ->
      if other = location then (location, value) :: rest else (other, old) :: store location value rest

let apply operator a b =
  match operator, a, b with
  | Add, Int a, Int b -> Int (a + b)
  | Multiply, Int a, Int b -> Int (a * b)
  | Divide, Int a, Int b -> Int (a / b)
  | Modulo, Int a, Int b -> Int (a mod b)
  | Less, Int a, Int b -> Bool (a < b)
  | Equal, Int a, Int b -> Bool (a = b)
  | _ -> raise (Error "not a number")

let is_true = function Bool b -> b | Unit | Int _ -> raise (Error "not a boolean")

let rec evaluate environment memory = function
  | Number n -> (Int n, memory)
  | Variable name -> (load (locate name environment) memory, memory)
  | Binary (operator, a, b) ->
      let a, memory = evaluate environment memory a in
      let b, memory = evaluate environment memory b in
      (apply operator a b, memory)
  | Assign (name, value) ->
      let value, memory = evaluate environment memory value in
      (Unit, store (locate name environment) value memory)
  | Sequence (first, second) ->
      let _, memory = evaluate environment memory first in
      evaluate environment memory second
  | If (condition, yes, no) ->
      let condition, memory = evaluate environment memory condition in
      evaluate environment memory (if is_true condition then yes else no)
  | While (condition, body) as loop ->
      let condition, memory = evaluate environment memory condition in
      if is_true condition then
        let _, memory = evaluate environment memory body in
        evaluate environment memory loop
      else (Unit, memory)
  | Let (name, value, body) ->
      let value, memory = evaluate environment memory value in
      with_local name value environment memory body
  | Procedure (name, parameter, body, rest) ->
      evaluate ((name, Closure (parameter, body, environment)) :: environment) memory rest
  | Call (name, argument) -> (
      let argument, memory = evaluate environment memory argument in
      match lookup name environment with
      | Closure (parameter, body, outer) as closure ->
          with_local parameter argument ((name, closure) :: outer) memory body
      | Location _ -> raise (Error (name ^ " is not a procedure")))

and with_local name value environment memory body =
  let location = match memory with [] -> 0 | (latest, _) :: _ -> latest + 1 in
  let result, memory = evaluate ((name, Location location) :: environment) ((location, value) :: memory) body in
  (result, List.tl memory)

let collatz bound =
  let n = Variable "n" and increase name by = Assign (name, Binary (Add, Variable name, by)) in
  let step =
    If
      ( Binary (Equal, Binary (Modulo, n, Number 2), Number 0),
        Binary (Divide, n, Number 2),
        Binary (Add, Binary (Multiply, n, Number 3), Number 1) )
  in
  let length =
    Let
      ( "steps", Number 0,
        Sequence
          ( While (Binary (Less, Number 1, n), Sequence (Assign ("n", step), increase "steps" (Number 1))),
            Variable "steps" ) )
  in
  let loop =
    While
      ( Binary (Less, Variable "i", Number bound),
        Sequence (increase "total" (Call ("length", Variable "i")), increase "i" (Number 1)) )
  in
  Procedure ("length", "n", length, Let ("total", Number 0, Let ("i", Number 1, Sequence (loop, Variable "total"))))

let () =
  let bound = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    match evaluate [] [] (collatz bound) with
    | Int total, _ -> Printf.printf "%d\n" total
    | _ -> raise (Error "not a number")
  done
