# Leaves a trace when it is started. While a file `fail` exists, it fails where a is over 0.9.
touch "$GSA_STUDY_DIR/started"
limit=1
if [ -e fail ]; then limit=0.9; fi
awk -F, -v limit=$limit '
    NR > 1 && $1 > limit { print "nan,nan"; next }
    NR > 1 { printf "%.17g,%.17g\n", $1 + 2 * $2, $1 * $2 }'
