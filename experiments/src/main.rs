//! Precision experiments and tropical Gröbner bases from the command line.

/// Both hot paths allocate many short vectors, which the system allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    experiments::main(std::env::args_os(), None).into()
}
