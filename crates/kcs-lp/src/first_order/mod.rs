//! The first-order engine: restarted Halpern PDHG with reflection.

use kcs_core::Budget;

use crate::incumbent::Guess;
use crate::program::Program;
use crate::subprogram::Subprogram;

const MOST_STEPS: u64 = 500_000;

#[derive(Debug, Default)]
pub(crate) struct FirstOrder {
    steps: u64,
    weight: Option<f64>,
}

impl FirstOrder {
    pub(crate) fn has_stalled(&self) -> bool {
        self.steps >= MOST_STEPS
    }

    /// Steps until the gap seems to be reached, or the budget ends.
    pub(crate) fn advance(
        &mut self,
        program: &Program<'_>,
        start: &Guess,
        gap: f64,
        budget: &mut Budget<'_>,
    ) -> Guess {
        let part = Subprogram::new(program);
        let values: Vec<f64> = part.items.iter().map(|&item| part.value(program, item)).collect();
        let (mut entries, mut starts) = (Vec::new(), vec![0]);
        let (mut demands, mut worth) = (vec![0.0; part.rows.len()], vec![1e-30; part.rows.len()]);
        for (&item, value) in part.items.iter().zip(&values) {
            let from = entries.len();
            part.for_each_entry(program, item, |row, size| entries.push((row, size)));
            for &(row, size) in &entries[from..] {
                demands[row] += size;
                worth[row] += value / (entries.len() - from) as f64;
            }
            starts.push(entries.len());
        }
        let column = |i: usize| entries[starts[i]..starts[i + 1]].iter().copied();
        let scales: Vec<f64> = worth.iter().zip(&demands).map(|(w, d)| w / d).collect();
        let dot = |i: usize, by_row: &[f64]| column(i).map(|(j, s)| s * by_row[j]).sum::<f64>();
        let tau: Vec<f64> = (0..values.len()).map(|i| 1.0 / dot(i, &scales).max(1e-40)).collect();
        let sigma: Vec<f64> = scales.iter().zip(&demands).map(|(q, d)| q / d).collect();

        let share = |&item: &u32| start.point[item as usize] / program.spans[item as usize];
        let mut x: Vec<f64> = part.items.iter().map(|item| share(item).clamp(0.0, 1.0)).collect();
        let price =
            |(place, &row): (usize, &usize)| start.prices[row] / part.price_unit(program, place);
        let mut y: Vec<f64> = part.rows.iter().enumerate().map(|row| price(row).min(1e3)).collect();
        let (mut x0, mut y0, mut x1, mut y1) = (x.clone(), y.clone(), x.clone(), y.clone());
        let mut loads = vec![0.0; y.len()];
        let weight = self.weight.get_or_insert(1.0);
        let (mut age, mut first, mut last) = (0.0, 0.0, 0.0);
        let fixed = program.fixed_value().total();
        while budget.spend((entries.len() + x.len() + y.len() + 1) as u64)
            && self.steps < MOST_STEPS
        {
            let (pull, mut error) = (1.0 / (age + 2.0), 0.0);
            loads.fill(0.0);
            for i in 0..x.len() {
                x1[i] = (x[i] + tau[i] / *weight * (values[i] - dot(i, &y))).clamp(0.0, 1.0);
                error += (x1[i] - x[i]).powi(2) / tau[i] * *weight;
                let reflected = 2.0 * x1[i] - x[i];
                column(i).for_each(|(j, size)| loads[j] += size * reflected);
                x[i] = reflected + pull * (x0[i] - reflected);
            }
            for j in 0..y.len() {
                y1[j] = (y[j] + sigma[j] * *weight * (loads[j] - 1.0)).max(0.0);
                error += (y1[j] - y[j]).powi(2) / sigma[j] / *weight;
                y[j] = (1.0 - pull) * (2.0 * y1[j] - y[j]) + pull * y0[j];
            }
            first = if age == 0.0 { error } else { first };
            (age, self.steps) = (age + 1.0, self.steps + 1);
            if !self.steps.is_multiple_of(16) {
                continue;
            }
            loads.fill(0.0);
            (0..x.len()).for_each(|i| column(i).for_each(|(j, size)| loads[j] += size * x1[i]));
            let (mut value, mut bound) = (0.0, y1.iter().sum::<f64>());
            for i in 0..x.len() {
                value += values[i] * x1[i] / column(i).map(|(j, _)| loads[j]).fold(1.0, f64::max);
                bound += (values[i] - dot(i, &y1)).max(0.0);
            }
            if kcs_core::gap(fixed + value * part.value_unit, fixed + bound * part.value_unit)
                < 0.99 * gap
            {
                break;
            }
            if error <= 0.04 * first
                || (error <= 0.5 * first && error > last)
                || age >= 0.36 * self.steps as f64
            {
                let moved = |a: &[f64], b: &[f64], steps: &[f64]| {
                    a.iter()
                        .zip(b)
                        .zip(steps)
                        .map(|((a, b), step)| (a - b).powi(2) / step)
                        .sum::<f64>()
                        .sqrt()
                };
                let ratio = moved(&y1, &y0, &sigma) / moved(&x1, &x0, &tau);
                if ratio.is_normal() {
                    *weight = (*weight * ratio).sqrt().clamp(1e-6, 1e6);
                }
                (x, x0, y, y0, age) = (x1.clone(), x1.clone(), y1.clone(), y1.clone(), 0.0);
            }
            last = error;
        }
        part.to_guess(program, part.items.iter().copied().zip(x1), y1.into_iter())
    }
}
