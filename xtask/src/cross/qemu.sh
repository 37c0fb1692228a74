# Runs a test program under qemu.
#
# The tests start `gsa` themselves, and the kernel cannot run it. So a script takes its place until
# cargo next puts it back. Registering qemu with binfmt_misc would change the whole machine.
set -eu

if [ -f "$GSA_PROGRAM" ] && [ "$(head -c 2 "$GSA_PROGRAM" | tr -d '\177')" != '#!' ]; then
    rm -f "$GSA_PROGRAM.aarch64"
    mv "$GSA_PROGRAM" "$GSA_PROGRAM.aarch64"
    printf '#!/bin/sh\nexec qemu-aarch64 -0 gsa "$0.aarch64" "$@"\n' > "$GSA_PROGRAM"
    chmod +x "$GSA_PROGRAM"
fi
exec qemu-aarch64 "$@"
