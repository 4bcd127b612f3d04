fn main() -> std::process::ExitCode {
    reuse_ml::run()
}
