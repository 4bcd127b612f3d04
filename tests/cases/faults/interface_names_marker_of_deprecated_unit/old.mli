[@@@deprecated "Use New."]
type t = int
