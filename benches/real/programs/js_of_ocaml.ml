(* What `js_of_ocaml FILE -o -` does. The library's package does not hold the source of that command. *)

module Compiler = Js_of_ocaml_compiler

let load_runtime file =
  let filename = Compiler.Builtins.File.name file in
  Compiler.Linker.(load_fragments ~target_env:Isomorphic ~filename (Fragment.parse_builtin file))

let () =
  Compiler.Config.set_target `JavaScript;
  Compiler.Generate.init ();
  List.iter load_runtime Js_of_ocaml_compiler_runtime_files.runtime;
  Compiler.Linker.check_deps ();
  let read = Compiler.Parse_bytecode.from_exe ~linkall:false ~link_info:false ~include_cmis:false in
  let { Compiler.Parse_bytecode.code; debug; _ } = In_channel.with_open_bin Sys.argv.(1) read in
  let output = Compiler.Pretty_print.to_out_channel stdout in
  Compiler.Driver.configure output;
  Compiler.Driver.f' ~link:`Needed output debug code
