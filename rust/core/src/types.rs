//! The kinds of number that the core computes with.
//!
//! Each kind of index is a type of its own, so a client cannot be passed where a site is meant.
//! An index is 32 bits wide, and subscripts any slice or vector without a cast.

/// Money a day.
pub type Cost = f64;
/// Money for each unit of load.
pub type Price = f64;
/// Parcels a day: a demand, a flow or a capacity.
pub type Load = f64;
/// A count of steps, weighted so that a unit takes about a nanosecond on a current core.
///
/// Searches stop by work and not by the clock, which makes them repeatable. The weights, which
/// stand beside each `work +=`, are the measured costs of the loops that they count.
pub type Work = u64;

/// Declares a type of index.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The index must fit in 32 bits. Use `From<i64>` for input.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The first `count` indices, in order.
            #[inline]
            pub fn all(
                count: usize,
            ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count).map(Self::new)
            }
        }

        /// A number that is negative or too large gives an index that fails every range check.
        impl From<i64> for $name {
            fn from(index: i64) -> Self {
                Self(index.try_into().unwrap_or(u32::MAX))
            }
        }

        $crate::types::index_type!(@subscript $name, [T]);
        $crate::types::index_type!(@subscript $name, Vec<T>);
    };
    (@subscript $name:ident, $container:ty) => {
        impl<T> std::ops::Index<$name> for $container {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}
pub(crate) use index_type;

index_type! {
    /// A place that may be opened to serve clients: a station, or a terminal's site.
    SiteId
}
index_type! {
    /// What a site serves: a customer, or a terminal.
    ClientId
}
index_type! {
    /// A site and a client that it may serve.
    ArcId
}
index_type! {
    /// Where parcels enter the metro.
    DepotId
}
index_type! {
    /// A station where parcels may change line, if it is opened as a hub.
    HubId
}
index_type! {
    /// A station on one line.
    PlatformId
}
index_type! {
    /// Something with a capacity on the railway: the lines, then the hubs, then the tracks.
    ResourceId
}

/// The stations of a network are the sites of its location problem.
pub type StationId = SiteId;
