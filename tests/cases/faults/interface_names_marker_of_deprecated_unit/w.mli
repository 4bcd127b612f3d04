val size : (Old.t [@alert "-deprecated"]) -> int
