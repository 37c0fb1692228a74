//! Finds the folder of the examples that the command has built in.

fn main() {
    // `studies` is a symbolic link, which Git on Windows checks out as a file that holds its target.
    let target = std::fs::read_to_string("studies");
    println!("cargo::rustc-env=GSA_EXAMPLES={}", target.as_deref().map_or("studies", str::trim));
    println!("cargo::rerun-if-changed=build.rs");
}
