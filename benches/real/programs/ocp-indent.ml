(* What `ocp-indent FILE...` does, without its options and plugins, which need other libraries. *)

let output = { IndentPrinter.std_output with kind = Print (fun text () -> print_string text) }

let indent path =
  In_channel.with_open_text path (fun channel ->
      IndentPrinter.proceed output (Nstream.of_channel channel) IndentBlock.empty ())

let () = Array.iteri (fun index path -> if index > 0 then indent path) Sys.argv
