//! Offsets to lines and columns.

/// The start of every line of a file.
pub struct Lines(Vec<u32>);

impl Lines {
    pub fn of(bytes: &[u8]) -> Self {
        let breaks = bytes.iter().enumerate().filter(|&(_, &byte)| byte == b'\n');
        Self(std::iter::once(0).chain(breaks.map(|(at, _)| at as u32 + 1)).collect())
    }

    /// The line of an offset, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.0.partition_point(|&start| start <= offset) as u32
    }

    pub fn line_start(&self, offset: u32) -> u32 {
        self.0[self.line(offset) as usize - 1]
    }

    /// The start of the line after that of `offset`, if there is one.
    pub fn next_line_start(&self, offset: u32) -> Option<u32> {
        self.0.get(self.line(offset) as usize).copied()
    }

    /// The column of an offset, in bytes from 0.
    pub fn column(&self, offset: u32) -> u32 {
        offset - self.line_start(offset)
    }
}
