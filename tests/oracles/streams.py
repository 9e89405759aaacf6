"""Prints the values that tests/tests/all/streams.rs pins, from the recipe in docs/semantics.md."""

import math
import re

MASK = 2**64 - 1


def splitmix(z):
    z = (z + 0x9E3779B97F4A7C15) & MASK
    z = ((z ^ z >> 30) * 0xBF58476D1CE4E5B9) & MASK
    z = ((z ^ z >> 27) * 0x94D049BB133111EB) & MASK
    return z ^ z >> 31


def fnv1a(name):
    h = 0xCBF29CE484222325
    for byte in name.encode():
        h = ((h ^ byte) * 0x100000001B3) & MASK
    return h


def stir(a, b):
    b ^= splitmix(a)
    a ^= splitmix(b)
    return a, b ^ splitmix(a)


def xoshiro(a, b, c, d):
    def rotate(x, k):
        return (x << k | x >> 64 - k) & MASK

    while True:
        yield (rotate((a + d) & MASK, 23) + a) & MASK
        a, b, c, d = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17 & MASK), rotate(b ^ d, 45)


def stream(seed, replication, path):
    a, b = stir(seed, replication)
    for part in re.findall(r"\w+", path):
        a, b = stir(a ^ int(part), b ^ MASK) if part.isdigit() else stir(a ^ fnv1a(part), b)
    return xoshiro(a, b, splitmix(a), splitmix(b))


def unit(words):
    return (next(words) >> 11) / 2**53


def open_unit(word):
    return ((word >> 12) + 0.5) / 2**52


def ziggurat(density, inverse, tail, area):
    widths = [area / density(tail), tail]
    while len(widths) < 256:
        widths.append(inverse(density(widths[-1]) + area / widths[-1]))
    return widths + [0.0]


def decay(x):
    return math.exp(-x)


def bell(x):
    return math.exp(-x * x / 2)


DECAY = ziggurat(decay, lambda y: -math.log(y), 7.69711747013105, 3.949659822581557e-3)
BELL = ziggurat(bell, lambda y: math.sqrt(-2 * math.log(y)), 3.654152885361009, 4.92867323399e-3)


def exponential(words):
    while True:
        word = next(words)
        layer = word & 255
        x = open_unit(word) * DECAY[layer]
        if x < DECAY[layer + 1]:
            return x
        u = open_unit(next(words))
        if layer == 0:
            return DECAY[1] - math.log(u)
        low, high = decay(DECAY[layer]), decay(DECAY[layer + 1])
        if low + u * (high - low) < decay(x):
            return x


def normal(words):
    while True:
        word = next(words)
        layer = word & 255
        x = ((word >> 12) / 2**51 - 1) * BELL[layer]
        if abs(x) < BELL[layer + 1]:
            return x
        while layer == 0:
            excess = -math.log(open_unit(next(words))) / BELL[1]
            if -2 * math.log(open_unit(next(words))) >= excess * excess:
                return math.copysign(BELL[1] + excess, x)
        low, high = bell(BELL[layer]), bell(BELL[layer + 1])
        if high + unit(words) * (low - high) < bell(x):
            return x


def choose(words):
    point = unit(words) * 6
    return 0 if point < 1 else 2 if point < 3 else 3


# The published first outputs of the three building blocks.
assert splitmix(0) == 0xE220A8397B1DCDAF
assert fnv1a("a") == 0xAF63DC4C8601EC8C
assert next(xoshiro(1, 2, 3, 4)) == 41943041

for key in [
    (0, 0, ""),
    (7, 0, ""),
    (0, 7, ""),
    (MASK, MASK, ""),
    (7, 3, "sender"),
    (7, 3, "stations[0].sender"),
    (7, 3, "stations[2].sender"),
    (7, 3, "stations[2].type"),
]:
    words = stream(*key)
    print(key, [hex(next(words)) for _ in range(2)])

for name, draw in {
    "exponential(4)": lambda words: exponential(words) / 4,
    "uniform(2, 5)": lambda words: 2 + 3 * unit(words),
    "normal(10, 2)": lambda words: 10 + 2 * normal(words),
    "bernoulli(0.3)": lambda words: float(unit(words) < 0.3),
    "choose([1, 0, 2, 3])": choose,
}.items():
    words = stream(7, 3, "")
    values = [draw(words) for _ in range(50_000)]
    print(name, values[:2], values[-1], math.fsum(values))
