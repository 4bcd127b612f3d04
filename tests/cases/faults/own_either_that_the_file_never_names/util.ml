type e = (Either.t, int) Stdlib.Either.t
