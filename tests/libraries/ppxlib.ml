(* A small ppx, with an extension, a deriver and a whole-tree pass, run over generated source. *)

open Ppxlib

let sum_extension =
  Extension.declare "sum" Extension.Context.expression
    Ast_pattern.(single_expr_payload (elist __))
    (fun ~loc ~path:_ terms ->
      let open Ast_builder.Default in
      List.fold_left (fun sum term -> eapply ~loc (evar ~loc "+") [ sum; term ]) (eint ~loc 0) terms)

let constructor_names ~loc ~path:_ (_, declarations) =
  let open Ast_builder.Default in
  let binding declaration =
    let constructors = match declaration.ptype_kind with Ptype_variant all -> all | _ -> [] in
    let expr = elist ~loc (List.map (fun one -> estring ~loc one.pcd_name.txt) constructors) in
    pstr_value ~loc Nonrecursive [ value_binding ~loc ~pat:(pvar ~loc (declaration.ptype_name.txt ^ "_names")) ~expr ]
  in
  List.map binding declarations

let rename =
  object
    inherit Ast_traverse.map
    method! string name = if name = "acc" then "total" else name
  end

let () =
  Deriving.ignore (Deriving.add "names" ~str_type_decl:(Deriving.Generator.make_noarg constructor_names));
  Driver.register_transformation "client" ~extensions:[ sum_extension ] ~impl:rename#structure

let source n =
  Printf.sprintf
    {|type shape%d = Dot | Line of int * int | Box of { w : float; h : float } [@@deriving names]
      module M%d (X : sig val limit : int end) = struct
        let rec walk ?(step = %d) acc = function
          | [] -> acc
          | (Line (a, b) as s) :: rest when a < X.limit -> walk ~step [%%sum [ acc; a; b; size s ]] rest
          | _ :: rest -> (try walk (acc + step) rest with Not_found | Exit -> [%%sum [ %d; acc ]])
        class counter = object val mutable n = 0 method bump = n <- n + 1; `Count n end
      end
    |}
    n n n (n * 7)

let () =
  for round = 1 to 30 do
    let text = String.concat "" (List.init 20 (fun n -> source (n + round))) in
    let parsed = Parse.implementation (Lexing.from_string text) in
    let printed = List.map Pprintast.string_of_structure [ Driver.map_structure parsed; parsed ] in
    print_endline (Digest.to_hex (Digest.string (String.concat "" printed)))
  done
