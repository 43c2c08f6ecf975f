//! Packing a vector of small numbers into a row of words. It must not know what the numbers stand for.

/// A field, and its new value.
pub type Change = (usize, u32);

/// No field lies across two words.
#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    mask: u32,
    weight: u64,
}

/// A vector that is too short has zeros for the rest.
pub struct Layout {
    fields: Vec<Field>,
    pub words: usize,
}

/// A vector with its row, from which those of its neighbours follow cheaply.
#[derive(Default)]
pub struct Unpacked {
    pub vector: Vec<u32>,
    row: Vec<u64>,
    /// A hash that is the same under every layout.
    key: u64,
}

impl Default for Layout {
    fn default() -> Self {
        Layout { fields: Vec::new(), words: 1 }
    }
}

/// Each bit of the result depends on all of the argument.
pub fn scrambled(number: u64) -> u64 {
    let product = u128::from(number ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// What a unit of this field adds to the key of a vector.
pub fn weight(field: usize) -> u64 {
    scrambled(scrambled(field as u64)) | 1
}

fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

impl Layout {
    /// A layout with room for so many values in each field, unless this one has it.
    pub fn widened(&self, counts: impl Iterator<Item = usize> + Clone) -> Option<Layout> {
        let own = |place: usize| self.fields.get(place).map(|field| field.mask.count_ones());
        if counts.clone().enumerate().all(|(place, count)| own(place).is_some_and(|bits| bits_for(count) <= bits)) {
            return None;
        }
        let (mut wider, mut used) = (Layout::default(), 0);
        for (place, needed) in counts.map(bits_for).enumerate() {
            // A field that has grown far is likely to go on, and each widening packs every row again.
            let bits = own(place).filter(|bits| needed <= *bits).unwrap_or(needed + needed / 4).min(u32::BITS);
            if used + bits > u64::BITS {
                (wider.words, used) = (wider.words + 1, 0);
            }
            let mask = ((1u64 << bits) - 1) as u32;
            wider.fields.push(Field { word: wider.words - 1, shift: used % u64::BITS, mask, weight: weight(place) });
            used += bits;
        }
        Some(wider)
    }

    pub fn fields(&self) -> usize {
        self.fields.len()
    }

    pub fn has_room_for(&self, vector: &[u32]) -> bool {
        let mask = |place: usize| self.fields.get(place).map_or(0, |field| field.mask);
        vector.iter().enumerate().all(|(place, value)| *value <= mask(place))
    }

    /// Gives the key of the vector.
    pub fn pack(&self, vector: &[u32], row: &mut Vec<u64>) -> u64 {
        let mut key = 0u64;
        row.clear();
        row.resize(self.words, 0);
        for (field, value) in self.fields.iter().zip(vector.iter().map(|value| u64::from(*value))) {
            row[field.word] |= value << field.shift;
            key = key.wrapping_add(value.wrapping_mul(field.weight));
        }
        key
    }

    pub fn unpack(&self, row: &[u64], into: &mut Unpacked) {
        let mut key = 0u64;
        into.vector.resize(self.fields.len(), 0);
        for (field, place) in self.fields.iter().zip(&mut into.vector) {
            *place = (row[field.word] >> field.shift) as u32 & field.mask;
            key = key.wrapping_add(u64::from(*place).wrapping_mul(field.weight));
        }
        into.key = key;
        into.row.clear();
        into.row.extend(row);
    }

    /// The key of the vector after these changes, of which no two may be to one field.
    #[inline]
    pub fn changed_key(&self, from: &Unpacked, changes: &[Change]) -> u64 {
        changes.iter().fold(from.key, |key, &(place, value)| {
            let difference = u64::from(value).wrapping_sub(u64::from(from.vector[place]));
            key.wrapping_add(difference.wrapping_mul(self.fields[place].weight))
        })
    }

    /// Appends its row after them.
    #[inline]
    pub fn append_changed(&self, from: &Unpacked, changes: &[Change], words: &mut Vec<u64>) {
        // Each word is finished before it is written, since reading it back would wait for the memory.
        for (position, word) in from.row.iter().enumerate() {
            words.push(changes.iter().fold(*word, |word, &(place, value)| {
                let field = &self.fields[place];
                let difference = u64::from(from.vector[place] ^ value) << field.shift;
                word ^ if field.word == position { difference } else { 0 }
            }));
        }
    }
}
