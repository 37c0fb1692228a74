$1 == "{a}" { printf "done\n%.17g\n", $3 + $3 * b > "result.txt" }
