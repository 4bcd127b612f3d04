(* allocation at most 0.05: passes that are defined by partial applications. *)
type item = { sku : int; stock : int }

let ( >> ) f g x = g (f x)
let restock by = List.map (fun item -> { item with stock = item.stock + by + (item.sku mod 5) })
let prune = List.filter (fun item -> item.stock < 900)
let total = List.fold_left (fun sum item -> sum + item.stock) 0
let sell = List.map (fun item -> { item with stock = item.stock - 1 })
let day = sell >> prune

let () =
  let items = ref (List.init 2_000 (fun sku -> { sku; stock = 0 })) in
  for _ = 1 to 200 do
    items := day (restock 2 !items);
    print_int (total !items mod 10)
  done
