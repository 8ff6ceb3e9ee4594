//! Shares out the rows of a page that has too few for every picture at its best.

use super::blocks::{Block, MOST_PICTURES};
use super::page::{Sheet, Spacing};
use super::shape::Shape;
use super::{Item, Prominence};

/// A list has its cells and markers in the first of these heights, its indexes too in the second, and borders in the third.
const BARE: usize = 2;
const INDEXED: usize = 3;
const FRAMED: usize = 5;

impl Sheet<'_> {
    /// What is pinned grows first. Then come the rows that show more of a value, and last those that only show it better.
    pub fn share_rows(&mut self) {
        self.spacing = Spacing::Tight;
        let scene = self.scene;
        let first_item =
            |block: &Block| if let Block::Picture { items, .. } = block { Some(&scene.items[items[0]]) } else { None };
        let pictures = self.blocks.iter().enumerate().filter_map(|(index, block)| Some((index, first_item(block)?)));
        let pictures: Vec<(usize, &Item)> = pictures.collect();
        for &(index, item) in &pictures {
            self.heights[index] = usize::from(!item.is_optional());
        }
        let those = |is_wanted: &dyn Fn(&Item) -> bool| -> Vec<usize> {
            pictures.iter().take(MOST_PICTURES).filter(|(_, item)| is_wanted(item)).map(|&(index, _)| index).collect()
        };
        self.grow(&those(&|item| item.prominence == Prominence::Pinned), self.room.height);
        let usual = those(&|item| item.prominence != Prominence::Pinned && !item.is_optional());
        let optional = those(&Item::is_optional);
        let is_list = |item: &Item| Shape::of(item) == Shape::List;
        self.grow(&usual, BARE);
        // A window says little without its indexes.
        let width = self.room.width;
        let is_long = |item: &Item| is_list(item) && item.value.as_ref().is_ok_and(|list| list.len() > width / 3);
        self.grow(&those(&|item| is_long(item) && !item.is_optional()), INDEXED);
        self.grow(&those(&|item| !is_list(item) && !item.is_optional()), self.room.height * 2 / 3);
        self.grow(&usual, INDEXED);
        self.grow(&optional, INDEXED);
        self.grow(&those(&|item| !is_list(item) && item.is_optional()), self.room.height / 2);
        self.grow(&usual, FRAMED);
        self.grow(&optional, FRAMED + 1);
        self.spacing = Spacing::Parted;
        if self.height() > self.room.height {
            self.spacing = Spacing::Tight;
        }
        self.grow(&usual, self.room.height);
        for index in usual.into_iter().chain(optional) {
            self.grow(&[index], self.room.height);
        }
    }

    /// Gives these blocks the greatest height that fits, up to `most`, unless they have more.
    fn grow(&mut self, blocks: &[usize], most: usize) {
        let before = self.heights.clone();
        let set = |page: &mut Sheet, height: usize| {
            blocks.iter().for_each(|&block| page.heights[block] = before[block].max(height))
        };
        let Some(mut fitting) = blocks.iter().map(|&block| before[block]).min() else { return };
        let mut too_tall = most + 1;
        // Drawing takes time, and an even share of the free rows is most often the answer.
        let share = fitting + self.room.height.saturating_sub(self.height()) / blocks.len();
        let mut guesses = [share.min(most), share + 1].into_iter();
        while fitting + 1 < too_tall {
            let guess = guesses.find(|guess| (fitting + 1..too_tall).contains(guess));
            let height = guess.unwrap_or(fitting.midpoint(too_tall));
            set(self, height);
            if self.height() <= self.room.height { fitting = height } else { too_tall = height }
        }
        set(self, fitting);
    }
}
