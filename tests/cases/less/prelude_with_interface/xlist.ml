include Stdlib.List

let rev l = fold_left (fun onto x -> x :: onto) [] l
let sum l = fold_left ( + ) 0 l
