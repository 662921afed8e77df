//! The page.

fn main() {
    batchnet::mount_page();
}
