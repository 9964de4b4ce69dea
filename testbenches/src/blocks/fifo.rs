//! The queues, whatever they hold.

use std::collections::VecDeque;

use quadprobe_tools::verilator::Port;
use rand::Rng;

use crate::harness::{Checked, Rig};

/// The most that a queue can hold.
const MOST_WORDS: usize = 128;

/// Swings between empty and full, with a reset between swings. The first time that the queue is
/// full tells its capacity.
pub(super) fn order(rig: &mut Rig) -> Checked {
    let [push, pop, empty, full] = rig.ports(["push", "pop", "empty", "full"])?;
    let fields = fields(rig)?;
    let mut queue = VecDeque::<Vec<Vec<u32>>>::new();
    let mut capacity = None;
    for clock in 0..rig.cases(3000) {
        if clock % 1100 == 0 {
            rig.reset();
            queue.clear();
        }
        if rig.dut.get(full) == 1 || queue.len() == MOST_WORDS {
            capacity.get_or_insert(queue.len().max(1));
        }
        let is_full = capacity == Some(queue.len());
        let flags = [empty, full].map(|port| rig.dut.get(port) == 1);
        rig.expect("empty and full", [queue.is_empty(), is_full], flags)?;
        let head = fields
            .iter()
            .map(|&[_, head]| rig.dut.get_words(head))
            .collect();
        queue
            .front()
            .map_or(Ok(()), |oldest| rig.expect("head", oldest, &head))?;

        let filling = if clock / 400 % 2 == 0 { 0.8 } else { 0.2 };
        let pushing = !is_full && rig.rng.random_bool(filling);
        let popping = !queue.is_empty() && !rig.rng.random_bool(filling);
        let tail: Vec<_> = fields
            .iter()
            .map(|&[tail, _]| scramble(rig, tail))
            .collect();
        queue.extend(pushing.then_some(tail));
        queue.drain(..usize::from(popping));
        rig.dut.set(push, pushing.into());
        rig.dut.set(pop, popping.into());
        rig.dut.tick();
    }
    Ok(())
}

/// Each field of `tail`, with its fellow of `head`.
fn fields(rig: &Rig) -> Checked<Vec<[Port; 2]>> {
    let tails = rig
        .dut
        .simulator()
        .port_names()
        .filter(|name| name.starts_with("tail"));
    tails
        .map(|tail| rig.ports([tail, &tail.replacen("tail", "head", 1)]))
        .collect()
}

fn scramble(rig: &mut Rig, port: Port) -> Vec<u32> {
    let words: Vec<u32> = (0..port.width().div_ceil(32))
        .map(|_| rig.rng.random())
        .collect();
    rig.dut.set_words(port, &words);
    rig.dut.get_words(port)
}
