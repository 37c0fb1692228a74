# The model of study.toml, for lines that end in a, b, c and d. It skips a header.
BEGIN { FS = "[, ]" }
$NF != "d" {
    a = $(NF - 3); b = $(NF - 2); c = $(NF - 1); d = $NF
    printf "%.17g\n", a + 2 * b * c + a * b * d / (1 + d)
}
