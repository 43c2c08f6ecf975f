//! Packing a vector of small numbers into a row of words. It must not know what the numbers stand for.

/// A field, and its new value.
pub type Change = (usize, u32);

/// No field lies across two words.
#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    bits: u32,
    weight: u64,
}

/// A vector that is too short has zeros for the rest.
pub struct Layout {
    fields: Vec<Field>,
    pub words: usize,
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
        let own = |place: usize| self.fields.get(place).map(|field| field.bits);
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
            wider.fields.push(Field { word: wider.words - 1, shift: used % u64::BITS, bits, weight: weight(place) });
            used += bits;
        }
        Some(wider)
    }

    pub fn fields(&self) -> usize {
        self.fields.len()
    }

    pub fn has_room_for(&self, vector: &[u32]) -> bool {
        let bits = |place: usize| self.fields.get(place).map_or(0, |field| field.bits);
        vector.iter().enumerate().all(|(place, value)| u64::from(*value) >> bits(place) == 0)
    }

    pub fn pack(&self, vector: &[u32], row: &mut Vec<u64>) {
        row.clear();
        row.resize(self.words, 0);
        self.fields.iter().zip(vector).for_each(|(field, value)| row[field.word] |= u64::from(*value) << field.shift);
    }

    pub fn unpack(&self, row: &[u64], vector: &mut Vec<u32>) {
        vector.clear();
        vector
            .extend(self.fields.iter().map(|field| (row[field.word] >> field.shift & ((1 << field.bits) - 1)) as u32));
    }

    /// A hash that is the same under every layout, and cheap to keep up with a change.
    pub fn key(&self, vector: &[u32]) -> u64 {
        let terms = self.fields.iter().zip(vector).map(|(field, value)| field.weight.wrapping_mul(u64::from(*value)));
        terms.fold(0, u64::wrapping_add)
    }

    /// The key after the changes, from that of the vector.
    pub fn changed_key(&self, vector: &[u32], key: u64, changes: &[Change]) -> u64 {
        changes.iter().fold(key, |key, &(place, value)| {
            let difference = u64::from(value).wrapping_sub(u64::from(vector[place]));
            key.wrapping_add(difference.wrapping_mul(self.fields[place].weight))
        })
    }

    /// Makes the changes to the row of the vector. No two may be to one field.
    pub fn change(&self, vector: &[u32], row: &mut [u64], changes: &[Change]) {
        for &(place, value) in changes {
            let field = &self.fields[place];
            row[field.word] ^= u64::from(vector[place] ^ value) << field.shift;
        }
    }
}
