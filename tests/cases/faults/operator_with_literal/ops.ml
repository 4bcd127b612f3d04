let ( >>= ) m f = match m with None -> Error 0 | Some x -> f x
