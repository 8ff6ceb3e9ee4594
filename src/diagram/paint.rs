//! A window of a diagram as cells. Each cell knows what it belongs to, which gives colours and the mouse.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Diagram, Figure, Line, Point, answer_word};
use crate::algorithm::VertexId;

/// What a front end wants to stand out.
#[derive(Default)]
pub struct Marks<'a> {
    pub current: Option<VertexId>,
    pub taken: Option<(VertexId, VertexId)>,
    /// Successors of the current vertex. Several are numbered.
    pub pending: &'a [VertexId],
    /// Sorted.
    pub breakpoints: &'a [VertexId],
    pub visits: &'a [u64],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Emphasis {
    #[default]
    None,
    Taken,
    Pending,
    Current,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Owner {
    #[default]
    Nobody,
    Vertex(VertexId),
    Edge(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Part {
    #[default]
    Stroke,
    Name,
    Body,
    Label,
    Count,
    Breakpoint,
    Number,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    /// `None` in a blank cell, and under the second half of a wide character.
    pub symbol: Option<char>,
    pub owner: Owner,
    pub part: Part,
    pub emphasis: Emphasis,
}

pub struct Canvas {
    origin: Point,
    size: Point,
    cells: Vec<Cell>,
}

/// The ASCII stand-in for a character that the program itself draws with.
pub fn ascii(symbol: char) -> char {
    const GROUPS: [(&str, char); 22] = [
        ("─▔╌·−", '-'),
        ("│▏▕┊", '|'),
        ("━═", '='),
        ("┃║█▇▆", '#'),
        ("╍…", '~'),
        ("╏▃▄▅░", ':'),
        ("▁", '_'),
        ("╭╮▂", '.'),
        ("╰╯", '\''),
        ("┌┐└┘├┤┬┴┼┏┓┗┛┳┻┣┫╔╗╚╝╤╧✓", '+'),
        ("╱", '/'),
        ("╲", '\\'),
        ("▼↓▾", 'V'),
        ("▲↑▴", '^'),
        ("▶►▸→»", '>'),
        ("◀◄◂←«", '<'),
        ("●◆", '*'),
        ("○◇", 'o'),
        ("×✗", 'x'),
        ("✎", '"'),
        ("‖", '|'),
        ("∞", '8'),
    ];
    if symbol.is_ascii() {
        symbol
    } else {
        GROUPS.iter().find(|group| group.0.contains(symbol)).map_or(symbol, |group| group.1)
    }
}

/// As in `7`, `12k` or `3M`.
fn short_count(count: u64) -> String {
    let power = count.max(1).ilog(1000);
    format!("×{}{}", count / 1000u64.pow(power), ["", "k", "M", "G", "T", "P", "E"][power as usize])
}

impl Canvas {
    /// Counted from the corner of the window.
    pub fn cell(&self, (x, y): Point) -> Cell {
        self.index((x + self.origin.0, y + self.origin.1)).map(|index| self.cells[index]).unwrap_or_default()
    }

    fn index(&self, point: Point) -> Option<usize> {
        let (x, y) = (point.0 - self.origin.0, point.1 - self.origin.1);
        ((0..self.size.0).contains(&x) && (0..self.size.1).contains(&y)).then(|| (y * self.size.0 + x) as usize)
    }

    fn symbol(&self, point: Point) -> Option<char> {
        self.cells[self.index(point)?].symbol
    }

    fn put(&mut self, point: Point, symbol: Option<char>, like: Cell) {
        self.index(point).into_iter().for_each(|index| self.cells[index] = Cell { symbol, ..like });
    }

    fn write(&mut self, (mut x, y): Point, text: &str, like: Cell) {
        for symbol in text.chars() {
            let width = symbol.width().unwrap_or(1) as i32;
            let is_whole = self.index((x, y)).and(self.index((x + width - 1, y))).is_some();
            self.put((x + width - 1, y), (!is_whole).then_some(' '), like);
            self.put((x, y), Some(if is_whole { symbol } else { ' ' }), like);
            x += width;
        }
    }

    pub fn rows(self) -> Vec<String> {
        let shown = |cell: &Cell| cell.symbol.or((cell.owner == Owner::Nobody).then_some(' '));
        let row = |cells: &[Cell]| cells.iter().filter_map(shown).collect::<String>().trim_end().to_string();
        self.cells.chunks(self.size.0.max(1) as usize).map(row).collect()
    }

    fn figure(&mut self, vertex: VertexId, figure: &Figure, marks: &Marks) {
        let is_current = marks.current == Some(vertex);
        let emphasis = if is_current { Emphasis::Current } else { Emphasis::None };
        let like = |part| Cell { symbol: None, owner: Owner::Vertex(vertex), part, emphasis };
        let first_text = i32::from(figure.height > 1);
        for row in 0..figure.height {
            let (left, right, [start, fill, end]) = figure.outline(row, is_current);
            let (x, y, margin) = (figure.x + left, figure.y + row, start.width() as i32);
            let inside = figure.width - left - right - 2 * margin;
            let part = if row == first_text { Part::Name } else { Part::Stroke };
            self.write((x, y), start, like(Part::Stroke));
            let (from, to) = ((x + margin).max(self.origin.0), (x + margin + inside).min(self.origin.0 + self.size.0));
            (from..to).for_each(|x| self.put((x, y), fill.chars().next(), like(part)));
            self.write((x + margin + inside, y), end, like(Part::Stroke));
        }
        for (line, row) in figure.text.iter().zip(first_text..) {
            let (width, part) =
                if row == first_text { (line.width() as i32, Part::Name) } else { (figure.text_width(), Part::Body) };
            self.write((figure.x + (figure.width - width) / 2, figure.y + row), line, like(part));
        }
        let name_width = figure.text[0].width() as i32;
        let (before, y) = (figure.x + (figure.width - name_width) / 2 - 1, figure.y + first_text);
        if marks.breakpoints.binary_search(&vertex).is_ok() {
            self.write((before, y), "●", like(Part::Breakpoint));
        } else if is_current {
            self.write((before, y), "▸", like(Part::Name));
        }
    }

    /// The count of visits: on the top edge, or beside a one-row figure where nothing else is.
    fn count(&mut self, vertex: VertexId, figure: &Figure, count: u64) {
        let text = short_count(count);
        let (width, right) = (text.width() as i32, figure.x + figure.width);
        // Beside a figure it needs a blank on its other side, or it could be taken for the neighbour's.
        let (left_inset, right_inset, _) = figure.outline(0, false);
        let beside = [(right, right + width), (figure.x - width, figure.x - width - 1)].into_iter();
        let beside =
            beside.filter(|&(_, blank)| figure.height == 1 && self.symbol((blank, figure.y)).is_none()).map(|(x, _)| x);
        let on_top = (figure.x + left_inset + 1..right - right_inset - width).rev().filter(|_| figure.height > 1);
        let mut places = beside.chain(on_top).take(60).map(|x| (x, figure.y));
        let is_free = |&(x, y): &Point| {
            (x..x + width).all(|x| self.symbol((x, y)).is_none_or(|old| figure.height > 1 && "─━═▔".contains(old)))
        };
        if let Some(place) = places.find(is_free) {
            self.write(place, &text, Cell { owner: Owner::Vertex(vertex), part: Part::Count, ..Cell::default() });
        }
    }

    fn line(&mut self, number: usize, line: &Line, emphasis: Emphasis, choice: Option<usize>) {
        let like = |part| Cell { symbol: None, owner: Owner::Edge(number), part, emphasis };
        let glyphs: Vec<char> = ["─│╭╮╰╯", "━┃┏┓┗┛", "╍╏┏┓┗┛"][(emphasis as usize).min(2)].chars().collect();
        let mut heading = line.leaves;
        for (index, &point) in line.points.iter().enumerate() {
            let next = line.points.get(index + 1).copied();
            let onward = next.map_or(line.arrives, |next| ((next.0 - point.0).signum(), (next.1 - point.1).signum()));
            let symbol = match (next, onward.0 - heading.0, onward.1 - heading.1) {
                (None, ..) => ['▲', '◀', ' ', '▶', '▼'][(2 + onward.0 + 2 * onward.1) as usize],
                (_, 0, 0) if emphasis == Emphasis::None && self.symbol(point).is_some() => '┼',
                (_, 0, 0) => glyphs[usize::from(onward.0 == 0)],
                (_, x, y) => glyphs[2 + usize::from(x < 0) + 2 * usize::from(y < 0)],
            };
            self.put(point, Some(symbol), like(Part::Stroke));
            let (low, high) = next.map_or((point, point), |next| (point.min(next), point.max(next)));
            let (across, down) = (i32::from(onward.1 == 0), i32::from(onward.0 == 0));
            for y in (low.1 + down).max(self.origin.1)..=(high.1 - down).min(self.origin.1 + self.size.1) {
                for x in (low.0 + across).max(self.origin.0)..=(high.0 - across).min(self.origin.0 + self.size.0) {
                    let crosses = emphasis == Emphasis::None && self.symbol((x, y)).is_some();
                    self.put((x, y), Some(if crosses { '┼' } else { glyphs[down as usize] }), like(Part::Stroke));
                }
            }
            heading = onward;
        }
        let joint = (line.points[0].0 - line.leaves.0, line.points[0].1 - line.leaves.1);
        let joined = |old| match (old, line.leaves) {
            ('─', (0, down)) => Some(if down > 0 { '┬' } else { '┴' }),
            ('━', (0, down)) => Some(if down > 0 { '┳' } else { '┻' }),
            ('│', (right, 0)) => Some(if right > 0 { '├' } else { '┤' }),
            ('┃', (right, 0)) => Some(if right > 0 { '┣' } else { '┫' }),
            _ => None,
        };
        if let Some((index, symbol)) = self.index(joint).zip(self.symbol(joint).and_then(joined)) {
            self.cells[index].symbol = Some(symbol);
        }
        if let Some((answer, at)) = line.label {
            self.write(at, answer_word(answer), like(Part::Label));
        }
        if let Some((choice, &(x, y))) = choice.zip(line.points.last()) {
            let text = choice.to_string();
            let (width, y) = (text.len() as i32, y - i32::from(line.arrives.1 == 0));
            let is_free = |&left: &i32| (left..left + width).all(|x| self.symbol((x, y)).is_none());
            if let Some(left) = [x + 1, x - width].into_iter().find(is_free) {
                self.write((left, y), &text, like(Part::Number));
            }
        }
    }
}

impl Diagram {
    /// The cells of a window, which may reach beyond the drawing.
    pub fn paint(&self, origin: Point, size: Point, marks: &Marks) -> Canvas {
        let mut canvas = Canvas { origin, size, cells: vec![Cell::default(); (size.0 * size.1) as usize] };
        let is_near = |top: i32, bottom: i32| bottom + 1 >= origin.1 && top <= origin.1 + size.1;
        let near = || (0..).zip(&self.figures).filter(|(_, figure)| is_near(figure.y, figure.y + figure.height));
        near().for_each(|(vertex, figure)| canvas.figure(vertex, figure, marks));
        let mut emphasised = vec![];
        for (number, line) in self.lines.iter().enumerate() {
            let (source, target) = (&self.figures[line.from as usize], &self.figures[line.to as usize]);
            if !is_near(source.y.min(target.y), (source.y + source.height).max(target.y + target.height)) {
                continue;
            }
            let options = if marks.current == Some(line.from) { marks.pending } else { &[] };
            match options.iter().position(|&option| option == line.to) {
                Some(index) => emphasised.push((number, Emphasis::Pending, (options.len() > 1).then_some(index + 1))),
                None if marks.taken == Some((line.from, line.to)) => {
                    emphasised.insert(0, (number, Emphasis::Taken, None))
                }
                None => canvas.line(number, line, Emphasis::None, None),
            }
        }
        for (number, emphasis, choice) in emphasised {
            canvas.line(number, &self.lines[number], emphasis, choice);
        }
        for (vertex, figure) in near() {
            if let Some(&count @ 1..) = marks.visits.get(vertex as usize) {
                canvas.count(vertex, figure, count);
            }
        }
        canvas
    }
}
