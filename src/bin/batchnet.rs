fn main() -> std::process::ExitCode {
    batchnet::run_command_line()
}
