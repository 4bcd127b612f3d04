let get a _ = Stdlib.Array.length a
