//! The exchanges that a component has open. They are part of its local state, so a reply can only
//! come while one is awaited.

/// A component's part in an open exchange.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    /// It has sent a request.
    Awaiting,
    /// It has taken a request and not yet replied.
    Serving,
    /// Its queued request was granted, and it has yet to release the server.
    Holding,
    /// It has granted a request, and waits to be released.
    Reserved,
    /// No exchange, but a mark that makes the partner part of the state.
    Partner,
}

const STAGES: u32 = 8;

/// The number that stands for one stage of one channel.
pub(super) fn exchange_code(channel: usize, stage: Stage) -> u32 {
    channel as u32 * STAGES + stage as u32
}

/// The partners at one stage of one channel, from the oldest exchange to the newest.
pub(super) fn partners(
    open: &[(u32, u32)],
    channel: usize,
    stage: Stage,
) -> impl Iterator<Item = usize> {
    open.iter()
        .filter(move |entry| entry.0 == exchange_code(channel, stage))
        .map(|entry| entry.1 as usize)
}

pub(super) fn begin(open: &mut Vec<(u32, u32)>, channel: usize, stage: Stage, partner: usize) {
    let exchange_code = exchange_code(channel, stage);
    open.insert(
        open.partition_point(|entry| entry.0 <= exchange_code),
        (exchange_code, partner as u32),
    );
}

pub(super) fn end(open: &mut Vec<(u32, u32)>, channel: usize, stage: Stage, partner: usize) {
    if let Some(at) =
        open.iter().position(|&entry| entry == (exchange_code(channel, stage), partner as u32))
    {
        open.remove(at);
    }
}

/// Tells states apart by the partner of a lone request in service, so that the reply to every
/// partner is seen. With more in service, that would multiply the states.
pub(super) fn mark_lone_partners(open: &mut Vec<(u32, u32)>) {
    open.retain(|entry| entry.0 % STAGES != Stage::Partner as u32);
    let channels = open.chunk_by(|a, b| a.0 / STAGES == b.0 / STAGES);
    let lone = channels
        .filter(|entries| entries.len() == 1 && entries[0].0 % STAGES == Stage::Serving as u32);
    for partner in lone.map(|entries| entries[0].1 as usize).collect::<Vec<_>>() {
        begin(open, partner, Stage::Partner, partner);
    }
}
