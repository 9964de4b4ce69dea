//! The products of the waves: bit for bit, and within their bound of the exact ones.

use num_complex::Complex64;
use quadprobe_hdl::formats::Wave;
use quadprobe_hdl::moments::products::{LATENCY, products};

use super::waves;
use crate::budget::NORMALISER_ERROR;
use crate::harness::{Checked, Rig};

pub(super) fn corners(rig: &mut Rig) -> Checked {
    let mut steps = Vec::new();
    for _ in 0..rig.cases(5000) {
        let frame = waves::any(&mut rig.rng);
        let expected = products(frame);
        let subject = format_args!("whether the products of {frame:?} are within their bound");
        rig.expect(subject, true, is_accurate(frame, expected))?;
        let rows = waves::clocks(&mut rig.rng, frame).into_iter().enumerate();
        steps.extend(rows.map(|(n, row)| (row, expected.map(|value| (n == 0).then_some(value)))));
    }
    rig.reset();
    let outputs = ["moments_0", "moments_1", "moments_2", "moments_3"];
    rig.compare(waves::PORTS, outputs, LATENCY, steps)
}

fn is_accurate(frame: [Wave; 4], products: [i64; 4]) -> bool {
    let [a_re, a_im, b_re, b_im] = frame.map(|wave| f64::from(wave.to_bits()));
    let (a, b) = (Complex64::new(a_re, a_im), Complex64::new(b_re, b_im));
    let cross = b * a.conj();
    let exact = [a.norm_sqr(), b.norm_sqr(), cross.re, cross.im];
    let bound = ((1.0 + NORMALISER_ERROR).powi(2) - 1.0) * exact[0].max(exact[1]);
    (exact.iter().zip(products)).all(|(exact, product)| (exact - product as f64).abs() <= bound)
}
