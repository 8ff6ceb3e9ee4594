//! A partition that is refined by marking elements and splitting them off, in time that follows the marks.
//! It remembers where each block came from, which explains a difference and undoes a guess.

pub struct Partition {
    /// Each block is a range of these.
    elements: Vec<u32>,
    places: Vec<u32>,
    pub block_of: Vec<u32>,
    pub blocks: Vec<Block>,
    touched: Vec<u32>,
    clock: u32,
}

#[derive(Clone, Copy)]
pub struct Block {
    pub start: u32,
    pub end: u32,
    /// Marked elements stand from `start` to here.
    marked: u32,
    pub parent: u32,
    /// When it was split off; 0 for the first blocks.
    born: u32,
}

impl Partition {
    /// One block for each colour.
    pub fn new(colours: &[u32]) -> Partition {
        let mut elements: Vec<u32> = (0..colours.len() as u32).collect();
        elements.sort_by_key(|&element| colours[element as usize]);
        let (mut places, mut block_of, mut blocks, mut start) =
            (vec![0; colours.len()], vec![0; colours.len()], vec![], 0);
        for group in elements.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            for (place, &element) in (start..).zip(group) {
                (places[element as usize], block_of[element as usize]) = (place, blocks.len() as u32);
            }
            blocks.push(Block { start, end: start + group.len() as u32, marked: start, parent: 0, born: 0 });
            start += group.len() as u32;
        }
        Partition { elements, places, block_of, blocks, touched: vec![], clock: 0 }
    }

    pub fn members(&self, block: u32) -> &[u32] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.elements[start as usize..end as usize]
    }

    pub fn block_at(&self, place: u32) -> u32 {
        self.block_of[self.elements[place as usize] as usize]
    }

    pub fn mark(&mut self, element: u32) {
        let (number, place) = (self.block_of[element as usize], self.places[element as usize]);
        let block = &mut self.blocks[number as usize];
        if place < block.marked {
            return;
        } else if block.marked == block.start {
            self.touched.push(number);
        }
        self.elements.swap(place as usize, block.marked as usize);
        (self.places[self.elements[place as usize] as usize], self.places[element as usize]) = (place, block.marked);
        block.marked += 1;
    }

    /// Separates marked from unmarked in each block. The smaller part becomes a new block; the new ones are returned.
    pub fn split(&mut self) -> std::ops::Range<u32> {
        let first = self.blocks.len() as u32;
        self.clock += 1;
        while let Some(number) = self.touched.pop() {
            let block = &mut self.blocks[number as usize];
            let Block { start, end, marked, .. } = *block;
            let (start, end) = match marked {
                _ if marked == end => (end, end),
                _ if marked - start <= end - marked => (std::mem::replace(&mut block.start, marked), marked),
                _ => (marked, std::mem::replace(&mut block.end, marked)),
            };
            block.marked = block.start;
            if start < end {
                self.elements[start as usize..end as usize]
                    .iter()
                    .for_each(|&element| self.block_of[element as usize] = self.blocks.len() as u32);
                self.blocks.push(Block { start, end, marked: start, parent: number, born: self.clock });
            }
        }
        first..self.blocks.len() as u32
    }

    /// Undoes splits until there are `count` blocks.
    pub fn merge_back(&mut self, count: usize) {
        while self.blocks.len() > count
            && let Some(Block { start, end, parent, .. }) = self.blocks.pop()
        {
            self.elements[start as usize..end as usize]
                .iter()
                .for_each(|&element| self.block_of[element as usize] = parent);
            let parent = &mut self.blocks[parent as usize];
            (parent.start, parent.end, parent.marked) =
                (parent.start.min(start), parent.end.max(end), parent.start.min(start));
        }
    }

    /// When two elements were first in different blocks.
    pub fn separated(&self, a: u32, b: u32) -> Option<u32> {
        let (mut a, mut b, mut time) = (self.block_of[a as usize], self.block_of[b as usize], None);
        while a != b {
            let younger = self.blocks[a.max(b) as usize];
            (a, b, time) = (a.min(b), younger.parent, Some(younger.born));
        }
        time
    }
}
