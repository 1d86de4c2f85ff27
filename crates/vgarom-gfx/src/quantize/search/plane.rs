//! Numbers for each pixel of a block, laid out so that any four pixels of a row load as a vector.

use std::array::from_fn;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;

use wide::f32x4;

/// The most columns, and the most rows, in a block.
pub(super) const SIDE: usize = 64;
/// The pixels that are kept on each side of a block. No blur or move reaches further.
pub(super) const MARGIN: usize = 8;
/// The pixels of a row that are worked on at once, which are called a window.
pub(super) const LANES: usize = 4;
/// A window may start at the last column of the margin.
const STRIDE: usize = SIDE + 2 * MARGIN + LANES;

/// A column and a row of a plane, which starts a [`MARGIN`] before its block.
pub(super) type Place = [usize; 2];

/// The place so far across and down from another.
#[inline(always)]
pub(super) fn beside([x, y]: Place, [across, down]: [isize; 2]) -> Place {
    [x.wrapping_add_signed(across), y.wrapping_add_signed(down)]
}

/// A rectangle of a block's planes.
#[derive(Clone)]
pub(super) struct Area {
    pub(super) columns: Range<usize>,
    pub(super) rows: Range<usize>,
    /// The rows of the planes.
    pub(super) height: usize,
}

impl Area {
    /// Visits the first place of each window, in reading order. A row's last window may run over.
    #[inline(always)]
    pub(super) fn each_window(&self, mut visit: impl FnMut(Place)) {
        for y in self.rows.clone() {
            for x in self.columns.clone().step_by(LANES) {
                visit([x, y]);
            }
        }
    }

    /// Visits each place, in reading order.
    #[inline(always)]
    pub(super) fn each_pixel(&self, mut visit: impl FnMut(Place)) {
        for y in self.rows.clone() {
            self.columns.clone().for_each(|x| visit([x, y]));
        }
    }
}

/// One number of one row. Its fixed length lets one check of bounds serve many loads.
type Line = [f32; STRIDE];

#[inline(always)]
fn window(line: &Line, x: usize) -> f32x4 {
    assert!(x <= STRIDE - LANES);
    f32x4::from_array(from_fn(|lane| line[x + lane]))
}

#[inline(always)]
fn set_window(line: &mut Line, x: usize, four: f32x4) {
    assert!(x <= STRIDE - LANES);
    line[x..][..LANES].copy_from_slice(four.as_array());
}

thread_local! {
    /// The memory of planes that are done with, by their `N`. An allocator would give it back to the
    /// system after each block, and taking it again can cost a quarter of the time.
    static SPARES: RefCell<BTreeMap<usize, Vec<Vec<Line>>>> = RefCell::default();
}

/// `N` numbers for each pixel. They are 0 until they are set.
pub(super) struct Plane<const N: usize>(Vec<Line>);

impl<const N: usize> Drop for Plane<N> {
    fn drop(&mut self) {
        let lines = std::mem::take(&mut self.0);
        SPARES.with_borrow_mut(|spares| spares.entry(N).or_default().push(lines));
    }
}

impl<const N: usize> Plane<N> {
    pub(super) fn blank(area: &Area) -> Self {
        let spare = SPARES.with_borrow_mut(|spares| spares.get_mut(&N)?.pop());
        let mut lines = spare.unwrap_or_default();
        lines.clear();
        lines.resize(area.height * N, [0.0; STRIDE]);
        Self(lines)
    }

    #[inline(always)]
    fn rows(&self) -> &[[Line; N]] {
        self.0.as_chunks().0
    }

    #[inline(always)]
    fn row_mut(&mut self, y: usize) -> &mut [Line; N] {
        &mut self.0.as_chunks_mut().0[y]
    }

    /// What `numbers` gives for each window of an area.
    #[inline(always)]
    pub(super) fn new(area: &Area, mut numbers: impl FnMut(Place) -> [f32x4; N]) -> Self {
        Self::blank(area).changed(area, |place, _| numbers(place))
    }

    /// The same plane, with each window of an area replaced by what `change` makes of it.
    #[inline(always)]
    pub(super) fn changed(
        mut self,
        area: &Area,
        mut change: impl FnMut(Place, [f32x4; N]) -> [f32x4; N],
    ) -> Self {
        area.each_window(|place| self.set(place, change(place, self.at(place))));
        self
    }

    /// The window that starts at a place.
    #[inline(always)]
    pub(super) fn at(&self, [x, y]: Place) -> [f32x4; N] {
        let (lines, mut numbers) = (&self.rows()[y], [f32x4::ZERO; N]);
        for (four, line) in numbers.iter_mut().zip(lines) {
            *four = window(line, x);
        }
        numbers
    }

    #[inline(always)]
    pub(super) fn set(&mut self, [x, y]: Place, numbers: [f32x4; N]) {
        for (line, four) in self.row_mut(y).iter_mut().zip(numbers) {
            set_window(line, x, four);
        }
    }

    #[inline(always)]
    pub(super) fn pixel(&self, [x, y]: Place) -> [f32; N] {
        self.rows()[y].each_ref().map(|line| line[x])
    }

    #[inline(always)]
    pub(super) fn set_pixel(&mut self, [x, y]: Place, numbers: [f32; N]) {
        for (line, number) in self.row_mut(y).iter_mut().zip(numbers) {
            line[x] = number;
        }
    }

    /// An area of it, blurred. Each of its numbers has its own `taps`, from the centre outwards.
    pub(super) fn blurred<const R: usize>(&self, area: &Area, taps: [[f32; R]; N]) -> Self {
        let mut blurred = Self::blank(area);
        let (mut down, columns) = ([0.0; STRIDE], area.columns.clone());
        for y in area.rows.clone() {
            let rows = &self.rows()[y + 1 - R..][..2 * R - 1];
            for (number, taps) in taps.iter().enumerate() {
                for x in (columns.start - LANES..columns.end + LANES).step_by(LANES) {
                    let sum = weighted(taps, |at| window(&rows[at][number], x));
                    set_window(&mut down, x, sum);
                }
                for x in columns.clone().step_by(LANES) {
                    assert!((R - 1..=STRIDE - LANES - R).contains(&x));
                    let sum = weighted(taps, |at| window(&down, x + 1 - R + at));
                    set_window(&mut blurred.row_mut(y)[number], x, sum);
                }
            }
        }
        blurred
    }
}

/// The sum of `2 R - 1` vectors, each times the tap for its distance from the middle one.
#[inline(always)]
fn weighted<const R: usize>(taps: &[f32; R], vector: impl Fn(usize) -> f32x4) -> f32x4 {
    let mut sum = vector(R - 1) * taps[0];
    for (gap, &tap) in taps.iter().enumerate().skip(1) {
        sum += (vector(R - 1 - gap) + vector(R - 1 + gap)) * tap;
    }
    sum
}
