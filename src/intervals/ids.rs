//! Typed indices, which index plain vectors so that inner loops stay readable.

/// Declares an index type.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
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
pub(crate) use id;

id! {
    /// One step of one job. Those of a job have consecutive numbers, each after those it follows.
    Op
}
id! {
    /// One batch on one route, or one run of a task.
    JobId
}
id! {
    /// What all operations that do the same work share.
    StepId
}
id! {
    /// One of the ways to run a step.
    ModeId
}
id! {
    /// Whatever holds one operation at a time: a unit, a tank, a conflict set or a pool of one.
    MachineId
}
id! {
    /// A product or a task, as far as changeovers care.
    LoadId
}
id! { PoolId }
id! { StockId }
