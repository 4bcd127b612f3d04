(* Runs each program in a process of its own, so that a crash or a loop costs only that one.
   It is never rewritten. After a program's output come whether it reused a cell and how it ended. *)

let run ~seconds main =
  flush stdout;
  match Unix.fork () with
  | 0 ->
      ignore (Unix.setitimer Unix.ITIMER_VIRTUAL { Unix.it_interval = 0.; it_value = seconds });
      Watch.reuses := false;
      (try main () with Stack_overflow -> exit 4);
      Gc.full_major ();
      Printf.printf "@reuses %b" !Watch.reuses;
      exit 0
  | child -> (
      match snd (Unix.waitpid [] child) with
      | Unix.WEXITED 4 -> print_string "@ends out of stack\n@next\n"
      | Unix.WEXITED code -> Printf.printf "@ends with exit code %d\n@next\n" code
      | Unix.WSIGNALED signal when signal = Sys.sigvtalrm -> print_string "@ends out of time\n@next\n"
      | Unix.WSIGNALED signal | Unix.WSTOPPED signal -> Printf.printf "@ends with signal %d\n@next\n" signal)
