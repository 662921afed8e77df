//! The Web Worker that searches for the page.

fn main() {
    batchnet::serve_jobs();
}
