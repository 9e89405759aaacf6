//! A component's random stream, written from docs/semantics.md with none of the runtime's code.

pub struct DocumentedStream([u64; 4]);

impl DocumentedStream {
    pub fn new(seed: u64, replication: u64, path: &str) -> Self {
        let mut key = stir(seed, replication);
        for segment in path.split_terminator('.') {
            let (name, index) = segment.split_once('[').unwrap_or((segment, ""));
            key = stir(key.0 ^ fnv1a(name), key.1);
            if let Some(index) = index.strip_suffix(']') {
                key = stir(key.0 ^ index.parse::<u64>().unwrap(), !key.1);
            }
        }
        Self([key.0, key.1, splitmix(key.0), splitmix(key.1)])
    }

    /// xoshiro256++.
    pub fn word(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }
}

fn stir(a: u64, b: u64) -> (u64, u64) {
    let b = b ^ splitmix(a);
    let a = a ^ splitmix(b);
    (a, b ^ splitmix(a))
}

pub fn splitmix(state: u64) -> u64 {
    let scramble = |z: u64, shift: u32, factor: u64| (z ^ (z >> shift)).wrapping_mul(factor);
    let z = scramble(state.wrapping_add(0x9E37_79B9_7F4A_7C15), 30, 0xBF58_476D_1CE4_E5B9);
    scramble(scramble(z, 27, 0x94D0_49BB_1331_11EB), 31, 1)
}

fn fnv1a(name: &str) -> u64 {
    let mut hash = 14_695_981_039_346_656_037_u64;
    for byte in name.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(1_099_511_628_211);
    }
    hash
}
