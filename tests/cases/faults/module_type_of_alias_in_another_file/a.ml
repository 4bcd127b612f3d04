let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r

