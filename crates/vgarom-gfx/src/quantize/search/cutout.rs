//! A rectangle of the picture and the pixels about it, copied into planes.

use std::ops::Range;

use super::blur::{FAR, NEAR};
use super::plane::{Area, LANES, MARGIN, Place, Plane, SIDE};
use crate::quantize::plan::Plan;
use crate::vision;

/// The columns and rows of the picture that one block may change.
pub(super) struct Rectangle {
    columns: Range<usize>,
    rows: Range<usize>,
    /// The picture's width and height.
    whole: [usize; 2],
}

impl Rectangle {
    /// Those of one colour, when a picture is cut up like a chessboard.
    pub(super) fn squares(whole: [usize; 2], is_white: bool) -> Vec<Self> {
        let mut squares = Vec::new();
        for (row, rows) in parts(whole[1]).enumerate() {
            let first = (row + usize::from(is_white)) % 2;
            for columns in parts(whole[0]).skip(first).step_by(2) {
                let rows = rows.clone();
                squares.push(Self {
                    columns,
                    rows,
                    whole,
                });
            }
        }
        squares
    }

    /// Those of its pixels in the picture, in reading order.
    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        let starts = self.rows.clone().map(|y| y * self.whole[0]);
        starts.flat_map(|start| start + self.columns.start..start + self.columns.end)
    }

    /// That of the pixel at a place of its planes.
    #[inline(always)]
    pub(super) fn index(&self, [x, y]: Place) -> usize {
        (self.rows.start + y - MARGIN) * self.whole[0] + self.columns.start + x - MARGIN
    }

    /// It and the pixels within `reach`, as far as they are in the picture.
    fn grown(&self, reach: usize) -> Area {
        let span = |own: &Range<usize>, reach: usize, whole: usize| {
            MARGIN - reach.min(own.start)..MARGIN + own.len() + reach.min(whole - own.end)
        };
        Area {
            columns: span(&self.columns, reach.next_multiple_of(LANES), self.whole[0]),
            rows: span(&self.rows, reach, self.whole[1]),
            height: self.rows.len() + 2 * MARGIN,
        }
    }
}

/// A length in the fewest parts of at most [`SIDE`]. They are about equal, and of whole windows.
fn parts(length: usize) -> impl Iterator<Item = Range<usize>> {
    let count = length.div_ceil(SIDE).max(1);
    let each = length.div_ceil(count).max(1).next_multiple_of(LANES);
    let starts = (0..length).step_by(each);
    starts.map(move |start| start..length.min(start + each))
}

/// What a block starts from.
pub(super) struct Cutout {
    /// The rectangle's pixels, and those that they blur into from near and from far.
    pub(super) own: Area,
    pub(super) near: Area,
    pub(super) far: Area,
    /// The [`Point`](vision::Point) of each of its own pixels in the source.
    pub(super) wanted: Plane<3>,
    /// The [`vision::opponent`] light that each pixel should have, and that which it has. They reach
    /// far enough to be blurred in every area.
    pub(super) aims: Plane<3>,
    pub(super) shown: Plane<3>,
    /// 1 for each opaque pixel. The other planes have no light where it is 0.
    pub(super) opaque: Plane<1>,
}

impl Cutout {
    /// Of a picture whose pixels have these `slots`.
    pub(super) fn new(plan: &Plan, slots: &[u8], rectangle: &Rectangle) -> Self {
        let reaches = [0, NEAR.reach(), FAR.reach(), 2 * FAR.reach()];
        let [own, near, far, all] = reaches.map(|reach| rectangle.grown(reach));
        let (mut lights, mut shown) = (Plane::blank(&all), Plane::blank(&all));
        let mut opaque = Plane::blank(&all);
        all.each_pixel(|place| {
            let index = rectangle.index(place);
            if !plan.canvas.is_transparent(index) {
                lights.set_pixel(place, plan.canvas.light()[index]);
                shown.set_pixel(place, plan.candidates(index).opponent(slots[index].into()));
                opaque.set_pixel(place, [1.0]);
            }
        });
        let wanted = Plane::new(&own, |place| vision::four_points(lights.at(place)));
        let aims = lights.changed(&all, |place, light| {
            let [opaque] = opaque.at(place);
            vision::opponent(plan.rules.four_within_reach(light)).map(|own| own * opaque)
        });
        Self {
            own,
            near,
            far,
            wanted,
            aims,
            shown,
            opaque,
        }
    }
}
