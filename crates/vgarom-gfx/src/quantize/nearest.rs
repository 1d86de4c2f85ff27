//! Finding the nearest of many colours.

use wide::f32x4;

use crate::vision::{self, Four, Point};

/// Points sorted by lightness, so that a search can stop once lightness alone is too far out
/// (Friedman, Baskett and Shustek, 1975).
pub(super) struct Finder {
    blocks: Vec<Block>,
    /// The block to start from, for each step of lightness.
    starts: Vec<u32>,
}

struct Block {
    points: [Four; BLOCK / 4],
    indices: [f32x4; BLOCK / 4],
    darkest: f32,
    lightest: f32,
}

const BLOCK: usize = 16;
const STEPS: usize = 512;
/// No point's lightness is further than this from 0.
const REACH: f32 = 40.0;

impl Finder {
    /// A finder among `points`, of which there must be at least one.
    pub(super) fn new(points: &[Point]) -> Self {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        let blocks: Vec<Block> = order
            .chunks(BLOCK)
            .map(|members| Block::new(points, members))
            .collect();
        let start = |step: usize| {
            let lightness = (step as f32 / STEPS as f32 * 2.0 - 1.0) * REACH;
            blocks
                .partition_point(|block| block.lightest < lightness)
                .min(blocks.len() - 1) as u32
        };
        Self {
            starts: (0..STEPS).map(start).collect(),
            blocks,
        }
    }

    /// The index of the point nearest to `point`.
    #[inline]
    pub(super) fn nearest(&self, point: Point) -> u32 {
        let step = ((point[0] + REACH) * (STEPS as f32 / 2.0 / REACH)) as usize;
        let (darker, lighter) = self
            .blocks
            .split_at(self.starts[step.min(STEPS - 1)] as usize);
        let mut least = ArgMin::NONE;
        let is_beyond = |least: &ArgMin, gap: f32| gap > 0.0 && least.is_below(gap * gap);
        for block in lighter {
            if is_beyond(&least, block.darkest - point[0]) {
                break;
            }
            block.offer(point, &mut least);
        }
        for block in darker.iter().rev() {
            if is_beyond(&least, point[0] - block.lightest) {
                break;
            }
            block.offer(point, &mut least);
        }
        least.finish().0 as u32
    }
}

impl Block {
    fn new(points: &[Point], members: &[usize]) -> Self {
        let member = |place: usize| members[place.min(members.len() - 1)];
        let four = |group: usize| std::array::from_fn::<_, 4, _>(|lane| member(group * 4 + lane));
        Self {
            points: std::array::from_fn(|group| {
                vision::gather(&four(group).map(|index| points[index]))
            }),
            indices: std::array::from_fn(|group| {
                f32x4::from_array(four(group).map(|index| index as f32))
            }),
            darkest: points[member(0)][0],
            lightest: points[member(BLOCK)][0],
        }
    }

    #[inline(always)]
    fn offer(&self, point: Point, least: &mut ArgMin) {
        for (four, &indices) in self.points.iter().zip(&self.indices) {
            least.offer(vision::four_distances_squared(four, point), indices);
        }
    }
}

/// The least of some costs that are offered four at a time, and its index.
struct ArgMin {
    costs: f32x4,
    indices: f32x4,
}

impl ArgMin {
    const NONE: Self = Self {
        costs: f32x4::splat(f32::MAX),
        indices: f32x4::ZERO,
    };

    #[inline(always)]
    fn offer(&mut self, costs: f32x4, indices: f32x4) {
        self.indices = costs.simd_lt(self.costs).select(indices, self.indices);
        self.costs = costs.fast_min(self.costs);
    }

    #[inline(always)]
    fn is_below(&self, cost: f32) -> bool {
        self.costs.simd_lt(f32x4::splat(cost)).any()
    }

    /// The index and the cost.
    #[inline(always)]
    fn finish(&self) -> (usize, f32) {
        let cost = self.costs.fast_reduce_min();
        let lane = self
            .costs
            .simd_eq(f32x4::splat(cost))
            .to_bitmask()
            .trailing_zeros();
        (
            self.indices.as_array()[lane as usize & 3] as i32 as usize,
            cost,
        )
    }
}

#[cfg(test)]
mod tests {
    use vgarom_picture::light::from_rgb;

    use super::*;

    #[test]
    fn the_finder_agrees_with_trying_every_point() {
        let scattered = |seed: u32| {
            let [_, r, g, b] = seed.wrapping_mul(2_654_435_761).to_le_bytes();
            vision::point(from_rgb([r, g, b]))
        };
        for count in [1, 5, 16, 17, 300] {
            let points: Vec<Point> = (0..count).map(scattered).collect();
            let finder = Finder::new(&points);
            for wanted in (1000..1500).map(scattered) {
                let distance = |point: &Point| vision::distance_squared(*point, wanted);
                let least = points.iter().map(distance).fold(f32::MAX, f32::min);
                assert_eq!(distance(&points[finder.nearest(wanted) as usize]), least);
            }
        }
    }
}
