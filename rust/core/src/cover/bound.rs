//! A lower bound on the number of terminals: reward each customer's cover, and let each site earn what it can.

use super::Cover;
use crate::control::Control;
use crate::volume::Volume;

const MAX_STEPS: usize = 1500;

/// No cover has fewer terminals than this. `known` is the size of one.
pub fn bound(cover: &Cover, known: usize, control: &Control) -> usize {
    let whole = |value: f64| (value - 1e-6).ceil().max(1.0) as usize;
    let by_capacity = cover
        .demand
        .iter()
        .map(|demand| demand / cover.capacity)
        .collect();
    let mut volume = Volume::new(by_capacity, vec![1.0; cover.demand.len()]);
    let (mut slope, mut order) = (vec![0.0; cover.demand.len()], Vec::new());
    let reach = |site: usize| {
        cover
            .customers(site)
            .map(|customer| cover.demand[customer])
            .sum::<f64>()
    };
    let can_fill: Vec<bool> = (0..cover.arcs.sites())
        .map(|site| reach(site) > cover.capacity)
        .collect();
    loop {
        let reward = &volume.trial;
        let mut value: f64 = reward.iter().sum();
        slope.fill(1.0);
        for (site, &can_fill) in can_fill.iter().enumerate() {
            if cover
                .customers(site)
                .map(|customer| reward[customer])
                .sum::<f64>()
                <= 1.0
            {
                continue;
            }
            order.clear();
            order.extend(
                cover
                    .customers(site)
                    .map(|customer| (reward[customer] / cover.demand[customer], customer)),
            );
            if can_fill {
                order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            }
            let (mut room, mut earned) = (cover.capacity, 0.0);
            for (share, customer) in &mut order {
                *share = (room / cover.demand[*customer]).clamp(0.0, 1.0);
                room -= cover.demand[*customer];
                earned += *share * reward[*customer];
            }
            if earned > 1.0 {
                value -= earned - 1.0;
                order
                    .iter()
                    .for_each(|&(share, customer)| slope[customer] -= share);
            }
        }
        volume.step(value, &slope, known as f64);
        if volume.converged()
            || volume.steps >= MAX_STEPS
            || whole(volume.value) >= known
            || control.stopped()
        {
            return whole(volume.value);
        }
    }
}
