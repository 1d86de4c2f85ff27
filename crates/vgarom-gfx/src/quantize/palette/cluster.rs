//! Groups like colours by splitting the widest group again and again (Heckbert, 1982).

use vgarom_picture::light::Light;

use crate::vision::{self, Point};

/// The mean light of each of at most `count` groups.
pub(super) fn cluster(samples: &[Light], count: usize) -> Vec<Light> {
    type Group = Vec<(Point, Light)>;
    let measure = |group: Group| {
        let spread = |axis: usize| {
            let mean = group.iter().map(|(point, _)| point[axis]).sum::<f32>() / group.len() as f32;
            (
                group.iter().map(|(point, _)| (point[axis] - mean) * (point[axis] - mean)).sum::<f32>(),
                axis,
                mean,
            )
        };
        ((0..3).map(spread).fold((0.0, 0, 0.0), |a, b| if b.0 > a.0 { b } else { a }), group)
    };
    let mut groups =
        vec![measure(vision::points(samples).into_iter().zip(samples.iter().copied()).collect())];
    for _ in 1..count {
        groups.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let Some(((_, axis, mean), group)) = groups.pop() else { break };
        let (low, high): (Group, Group) = group.into_iter().partition(|(point, _)| point[axis] < mean);
        groups.extend([low, high].into_iter().filter(|half| !half.is_empty()).map(measure));
    }
    let mean =
        |group: &Group, c: usize| group.iter().map(|(_, light)| light[c]).sum::<f32>() / group.len() as f32;
    groups.iter().map(|(_, group)| std::array::from_fn(|channel| mean(group, channel))).collect()
}
