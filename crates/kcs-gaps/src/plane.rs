//! Projective planes, as packing programs.

use crate::draft::Draft;
use crate::error::require;
use crate::field::{Field, prime_of};
use crate::{Construction, Error};

impl Construction {
    /// §2.2: the projective plane of a prime-power order q. Its q² + q + 1 lines are the items
    /// and its points the constraints, with every size, capacity and value 1.
    ///
    /// Any two lines meet, so the optimum is 1. With *k* = q + 1, both relaxations give
    /// *k* − 1 + 1/*k*.
    ///
    /// # Errors
    ///
    /// If the order is not a prime power, or is too large.
    pub fn plane(order: usize) -> Result<Self, Error> {
        Self::loose_plane(order, 1.0)
    }

    /// §2.2: the [plane](Self::plane) with every capacity 2 − ε.
    ///
    /// The natural relaxation grows by that factor, while the optimum and the strengthened
    /// relaxation stay as they were.
    ///
    /// # Errors
    ///
    /// If the order is not a prime power or is too large, or ε is not between 10⁻¹⁵ and 1.
    pub fn loose_plane(order: usize, epsilon: f64) -> Result<Self, Error> {
        require((1e-15..=1.0).contains(&epsilon), "epsilon", epsilon, "between 1e-15 and 1")?;
        let (q, k) = (order as f64, order as f64 + 1.0);
        let count = q * q + k;
        let mut draft = Draft::new(count, count, count * k)?;
        let expected = "a prime power, such as 2, 3, 4, 5, 7, 8 or 9";
        let prime = prime_of(order).ok_or(Error::InvalidParameter {
            name: "the order",
            value: q,
            expected,
        })?;
        draw_lines(&Field::new(order, prime), order, &mut draft);

        let capacity = 2.0 - epsilon;
        let instance = draft.finish(vec![capacity; count as usize]);
        Ok(Self::uniform(instance, 1.0, count * capacity / k, count / k))
    }
}

/// The lines of the affine plane, each with the point at infinity of its direction, and then
/// the line through those.
fn draw_lines(field: &Field, order: usize, draft: &mut Draft<f64>) {
    let point = |x, y| x * order + y;
    let direction = |slope| order * order + slope;
    let mut line = |points: &mut dyn Iterator<Item = usize>| {
        points.for_each(|point| draft.uses(point, 1.0));
        draft.item(1.0);
    };
    for slope in 0..order {
        for offset in 0..order {
            let height = |x| field.add(field.multiply(slope, x), offset);
            line(&mut (0..order).map(|x| point(x, height(x))).chain([direction(slope)]));
        }
    }
    for x in 0..order {
        line(&mut (0..order).map(|y| point(x, y)).chain([direction(order)]));
    }
    line(&mut (0..=order).map(direction));
}
