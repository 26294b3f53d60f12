//! A userdata with operators: an array of bits.

#![forbid(unsafe_code)]

/// Arrays of bits.
#[perilune::module]
pub mod bitarray {
    use perilune::{Error, Iter, Result, Value};

    /// A fixed number of bits, which `a[i]` reads and writes as booleans, from 1 to `#a`.
    ///
    /// `a + b`, `a * b` and `a - b` are the union, intersection and difference, `-a` is the
    /// complement, `a <= b` means a subset, and `a .. b` joins. From Lua 5.3 on, `|`, `&`, `~`, `<<`
    /// and `>>` work too.
    #[userdata(name = "bitarray.BitArray")]
    #[derive(Clone, PartialEq)]
    pub struct BitArray {
        /// The bits past `len` are clear.
        words: Vec<u64>,
        len: usize,
    }

    impl BitArray {
        fn zeros(len: usize) -> Result<Self> {
            let mut words = Vec::new();
            // A script chooses the size, and a failed allocation would abort the process.
            words
                .try_reserve_exact(len.div_ceil(64))
                .map_err(|_| "not enough memory")?;
            words.resize(len.div_ceil(64), 0);
            Ok(BitArray { words, len })
        }

        fn from_fn(len: usize, bit: impl Fn(usize) -> bool) -> Result<Self> {
            let mut bits = Self::zeros(len)?;
            (0..len).for_each(|at| bits.words[at / 64] |= u64::from(bit(at)) << (at % 64));
            Ok(bits)
        }

        fn get(&self, at: usize) -> bool {
            at < self.len && self.words[at / 64] >> (at % 64) & 1 == 1
        }

        /// Where the bit that Lua calls `index` is.
        fn offset(&self, index: i64) -> Option<usize> {
            usize::try_from(index)
                .ok()?
                .checked_sub(1)
                .filter(|&at| at < self.len)
        }

        /// `operator` must give 0 for two zeros.
        fn combine(&self, other: &Self, operator: fn(u64, u64) -> u64) -> Result<Self> {
            if self.len != other.len {
                let message = format!("{} bits expected, got {}", self.len, other.len);
                return Err(Error::argument(2, message));
            }
            let pairs = self.words.iter().zip(&other.words);
            Ok(BitArray {
                words: pairs.map(|(&a, &b)| operator(a, b)).collect(),
                len: self.len,
            })
        }
    }

    #[methods]
    impl BitArray {
        /// How many bits are set.
        fn count(&self) -> u64 {
            self.words
                .iter()
                .map(|word| u64::from(word.count_ones()))
                .sum()
        }

        /// Iterates over the indices of the bits that are set now.
        fn ones(&self) -> Iter {
            let bits = self.clone();
            Iter::new((1..=bits.len).filter(move |index| bits.get(index - 1)))
        }

        fn __index(&self, key: Value) -> Option<bool> {
            Some(self.get(self.offset(key.to().ok()?)?))
        }

        fn __newindex(&mut self, index: i64, bit: bool) -> Result<()> {
            let outside = || format!("index {index} is not between 1 and {}", self.len);
            let at = self.offset(index).ok_or_else(outside)?;
            self.words[at / 64] &= !(1 << (at % 64));
            self.words[at / 64] |= u64::from(bit) << (at % 64);
            Ok(())
        }

        fn __len(&self) -> usize {
            self.len
        }

        fn __tostring(&self) -> String {
            (0..self.len)
                .map(|at| if self.get(at) { '1' } else { '0' })
                .collect()
        }

        fn __eq(&self, other: &Self) -> bool {
            self == other
        }

        fn __le(&self, other: &Self) -> Result<bool> {
            Ok(self.__sub(other)?.count() == 0)
        }

        fn __lt(&self, other: &Self) -> Result<bool> {
            Ok(self.__le(other)? && self != other)
        }

        fn __add(&self, other: &Self) -> Result<Self> {
            self.combine(other, |a, b| a | b)
        }

        fn __mul(&self, other: &Self) -> Result<Self> {
            self.combine(other, |a, b| a & b)
        }

        fn __sub(&self, other: &Self) -> Result<Self> {
            self.combine(other, |a, b| a & !b)
        }

        fn __unm(&self) -> Result<Self> {
            Self::from_fn(self.len, |at| !self.get(at))
        }

        fn __concat(&self, other: &Self) -> Result<Self> {
            let bit = |at: usize| {
                at.checked_sub(self.len)
                    .map_or(self.get(at), |at| other.get(at))
            };
            let len = self.len.checked_add(other.len);
            Self::from_fn(len.ok_or("not enough memory")?, bit)
        }

        fn __bor(&self, other: &Self) -> Result<Self> {
            self.__add(other)
        }

        fn __band(&self, other: &Self) -> Result<Self> {
            self.__mul(other)
        }

        fn __bxor(&self, other: &Self) -> Result<Self> {
            self.combine(other, |a, b| a ^ b)
        }

        fn __bnot(&self) -> Result<Self> {
            self.__unm()
        }

        fn __shl(&self, by: u64) -> Result<Self> {
            let by = by.min(self.len as u64) as usize;
            Self::from_fn(self.len, |at| self.get(at.saturating_add(by)))
        }

        fn __shr(&self, by: u64) -> Result<Self> {
            let by = by.min(self.len as u64) as usize;
            Self::from_fn(self.len, |at| at >= by && self.get(at - by))
        }
    }

    /// Makes an array: of so many clear bits, or from a string such as `"0110"`.
    /// @param bits integer|string
    #[function]
    fn new(bits: Value) -> Result<BitArray> {
        // A string of digits would also convert to a number, so its type has to decide.
        match bits.as_bytes() {
            None => {
                let len: u64 = bits.to().map_err(|error: Error| error.at(1))?;
                BitArray::zeros(len.try_into().map_err(|_| "not enough memory")?)
            }
            Some(digits) if digits.iter().all(|digit| b"01".contains(digit)) => {
                BitArray::from_fn(digits.len(), |at| digits[at] == b'1')
            }
            Some(_) => Err(Error::argument(1, "only the digits 0 and 1 are allowed")),
        }
    }
}
