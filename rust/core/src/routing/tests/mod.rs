mod flows;
mod network;
mod rides;
mod shortest_paths;

use crate::routing::Layout;
use crate::testing::layout_of;

/// Line 0 runs through stations 0, 1, 2, and line 1 through 1, 3, 2. A depot feeds station 0.
/// The resources are the lines (0, 1), the hubs at stations 1 and 2 (2, 3), and the tracks.
fn two_hubs() -> Layout {
    layout_of(4, &[vec![0, 1, 2], vec![1, 3, 2]], &[0])
}
