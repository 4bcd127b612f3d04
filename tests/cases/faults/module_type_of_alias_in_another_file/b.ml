let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let z = A.inc (mk 2)
module rec R : sig module X = A end = struct module X = A end

