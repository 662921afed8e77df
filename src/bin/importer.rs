//! The Web Worker that opens files for the page.

fn main() {
    batchnet::serve_imports();
}
