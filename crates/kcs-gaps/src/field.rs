//! The finite field of a prime-power order.

/// The prime of which `order` is a positive power, if there is one.
pub(crate) fn prime_of(order: usize) -> Option<usize> {
    let prime = (2..=order).find(|&divisor| order.is_multiple_of(divisor))?;
    (prime.pow(order.ilog(prime)) == order).then_some(prime)
}

/// GF(pⁿ). An element is a polynomial in x of degree below n, written as a number in base p.
pub(crate) struct Field {
    order: usize,
    prime: usize,
    /// x⁰, x¹, …: every element but 0, once.
    powers: Vec<usize>,
    logarithms: Vec<usize>,
}

impl Field {
    /// Tries each meaning for xⁿ until x generates all the non-zero elements.
    pub(crate) fn new(order: usize, prime: usize) -> Self {
        let mut field = Self { order, prime, powers: Vec::new(), logarithms: vec![0; order] };
        let powers_if_primitive = |reduction| {
            let all = std::iter::successors(Some(1), |&a| Some(field.times_x(a, reduction)));
            let period = all.clone().take(order).skip(1).position(|power| power == 1)? + 1;
            (period == order - 1).then(|| all.take(period).collect())
        };
        field.powers =
            (1..order).find_map(powers_if_primitive).expect("a primitive polynomial exists");
        for (exponent, &power) in field.powers.iter().enumerate() {
            field.logarithms[power] = exponent;
        }
        field
    }

    pub(crate) fn add(&self, a: usize, b: usize) -> usize {
        let places = std::iter::successors(Some(1), |place| Some(place * self.prime));
        let digit = |place| (a / place + b / place) % self.prime * place;
        places.take_while(|&place| place < self.order).map(digit).sum()
    }

    pub(crate) fn multiply(&self, a: usize, b: usize) -> usize {
        if a == 0 || b == 0 {
            return 0;
        }
        self.powers[(self.logarithms[a] + self.logarithms[b]) % self.powers.len()]
    }

    /// Multiplies by x, where xⁿ stands for `reduction`.
    fn times_x(&self, a: usize, reduction: usize) -> usize {
        let (carry, shifted) = (a * self.prime / self.order, a * self.prime % self.order);
        (0..carry).fold(shifted, |sum, _| self.add(sum, reduction))
    }
}
