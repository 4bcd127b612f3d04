/// The passes make many small, short-lived allocations, at which this allocator is much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    reuse_ml::run()
}
