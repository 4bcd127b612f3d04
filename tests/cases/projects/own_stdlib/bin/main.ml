let () =
  print_int (Tally.Rounds.run 10_000);
  List.iter print_int (List.map succ (List.rev (Stdlib.upto 1 4)));
  List.iter print_int (List.map succ (Stdlib.List.rev (Stdlib.upto 1 4)));
  List.iter print_int !Stdlib.kept
