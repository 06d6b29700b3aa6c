mod admission;
mod arcs;
mod knapsack;
mod lu;
mod max_flow;
mod penalty;
mod transportation;
mod volume_algorithm;
