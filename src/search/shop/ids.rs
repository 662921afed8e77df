//! Typed indices, which index plain vectors so that inner loops stay readable.

/// Declares an index type.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}
pub(super) use id;

id! {
    /// One step of one batch. The steps of a batch have consecutive numbers.
    Op
}
id! {
    /// One batch.
    JobId
}
id! {
    /// A unit or a tank.
    MachineId
}
id! {
    /// A recipe. Its batches are interchangeable.
    Product
}
id! {
    /// One of the options of a step.
    ModeId
}
