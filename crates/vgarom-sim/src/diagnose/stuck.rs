//! Many lines stuck at once, as when a counter, a buffer or a whole connector is dead.
//!
//! Too little is left for a search. Against another ROM none is needed: the file shows which lines
//! never change, and holding those in the other ROM must give the file.

use vgarom_core::{RomImage, bits_for};

use super::report::{Agreement, Diagnosis};
use crate::faults::cause;
use crate::faults::wire::Bus;
use crate::limits::{CHANGES_BEYOND_CHANCE, FEWEST_KEPT_CHANGES};

/// The diagnosis, if stuck lines make `rom` of `expected`.
pub(super) fn explain(rom: &RomImage, expected: &RomImage) -> Option<Diagnosis> {
    let depth = Some(expected.depth()).filter(|&own| own <= rom.depth())?;
    let pairs = || (expected.set_words()).map(|(address, wanted)| (rom.word(address), wanted));
    let (first, _) = pairs().next()?;
    let live_bits = pairs().fold(0, |mask, (word, _)| mask | word ^ first);

    let is_idle = |&line: &usize| (0..depth).all(|at| rom.word(at) == rom.word(at & !line));
    let all_lines = (0..bits_for(depth as u64 - 1)).map(|line| 1 << line);
    let idle: Vec<usize> = all_lines.filter(is_idle).collect();
    let mut lines: usize = idle.iter().sum();

    // Each setting of those lines picks a block of the other ROM, which the file may repeat.
    let mut blocks = vec![Block::default(); lines + 1];
    for (address, wanted) in expected.set_words() {
        blocks[address & lines].add(rom.word(address), wanted);
    }
    let is_mixed = |levels: usize, lines: usize| ![0, lines].contains(&(levels & lines));
    let (levels, _) = (blocks.iter().enumerate())
        .filter(|(_, block)| block.last.is_some() && block.wrong_bits & live_bits == 0)
        .min_by_key(|&(levels, block)| (block.wrong_bits.count_ones(), is_mixed(levels, lines)))?;

    // A line may be idle only because that block is plain.
    let mut block = blocks[levels];
    for line in idle {
        let mut wider = Block::default();
        let picked = (expected.set_words()).filter(|(at, _)| (at ^ levels) & lines & !line == 0);
        picked.for_each(|(address, wanted)| wider.add(rom.word(address), wanted));
        if wider.wrong_bits == block.wrong_bits {
            (lines, block) = (lines & !line, wider);
        }
    }
    let has_choices = is_mixed(levels, lines) || lines != 0 && block.wrong_bits != 0;
    if block.changes
        < if has_choices {
            CHANGES_BEYOND_CHANCE
        } else {
            FEWEST_KEPT_CHANGES
        }
    {
        return None;
    }

    let mut causes = cause::stuck(Bus::Address, lines as u64, levels as u64);
    causes.extend(cause::stuck(Bus::Data, block.wrong_bits, first));
    Some(Diagnosis {
        causes,
        lost: pairs().filter(|(word, wanted)| word != wanted).count(),
        ..Diagnosis::of(Agreement::Exact(0))
    })
}

/// How some words of the file compare with those that they should be.
#[derive(Clone, Copy, Default)]
struct Block {
    wrong_bits: u64,
    /// How often a word is not the one before it.
    changes: usize,
    last: Option<u64>,
}

impl Block {
    fn add(&mut self, word: u64, wanted: u64) {
        self.wrong_bits |= word ^ wanted;
        self.changes += usize::from(self.last.replace(word).is_some_and(|last| last != word));
    }
}
