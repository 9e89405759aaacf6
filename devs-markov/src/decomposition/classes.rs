//! The modeller's declarations of which couplings are queued, synchronising or notifying.

use crate::error::{Error, ErrorKind};
use crate::model::hierarchy::{Hierarchy, Side, matches};

/// The declarations as they were given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub queued: Vec<[String; 2]>,
    pub synchronising: Vec<[String; 2]>,
    pub notifying: Vec<String>,
    pub servers: Vec<(String, usize)>,
}

/// Output ports of atomic models, in ascending order.
pub(super) struct PortSet(Vec<usize>);

impl PortSet {
    fn named(tree: &Hierarchy, pattern: &str) -> Result<Self, Error> {
        let ports = Self(tree.ports_named(pattern, Side::Output)?);
        if (0..tree.leaves.len()).any(|leaf| ports.belongs_to(tree, leaf)) {
            return Ok(ports);
        }
        let cause = format_args!(
            "`{pattern}` is a port of a coupled model; name that of the atomic model that sends"
        );
        Err(Error::new(ErrorKind::WrongCall, cause))
    }

    fn add(&mut self, other: &Self) {
        self.0.extend(&other.0);
        self.0.sort_unstable();
    }

    /// Whether the set has any of these ports.
    pub fn meets(&self, ports: impl IntoIterator<Item = usize>) -> bool {
        ports.into_iter().any(|port| self.0.binary_search(&port).is_ok())
    }

    pub fn belongs_to(&self, tree: &Hierarchy, leaf: usize) -> bool {
        self.meets(tree.leaf(leaf).ports[Side::Output as usize].clone())
    }
}

/// A request and its reply.
pub(super) struct Pair {
    pub request: PortSet,
    pub reply: PortSet,
    pub queued: bool,
    /// What ends a queued request's turn, if the reply only begins it.
    pub release: Option<PortSet>,
}

pub(super) struct Classes {
    pub pairs: Vec<Pair>,
    pub notifying: Vec<PortSet>,
    /// For each atomic model, how many queued requests it serves at once.
    pub servers: Vec<usize>,
}

impl Declarations {
    pub(super) fn resolve(&self, tree: &Hierarchy) -> Result<Classes, Error> {
        let mut pairs = Vec::new();
        for [request, reply] in &self.queued {
            let (request, reply) = (PortSet::named(tree, request)?, PortSet::named(tree, reply)?);
            pairs.push(Pair { request, reply, queued: true, release: None });
        }
        for [request, reply] in &self.synchronising {
            let (request, signal) = (PortSet::named(tree, request)?, PortSet::named(tree, reply)?);
            let mut queues = pairs
                .iter_mut()
                .filter(|pair| pair.queued && request.meets(pair.reply.0.iter().copied()))
                .peekable();
            if queues.peek().is_none() {
                pairs.push(Pair { request, reply: signal, queued: false, release: None });
                continue;
            }
            for queue in queues {
                queue.release.get_or_insert(PortSet(Vec::new())).add(&signal);
            }
        }
        let mut servers = vec![1; tree.leaves.len()];
        for (pattern, count) in &self.servers {
            let named = |&leaf: &usize| matches(pattern, &tree.leaf(leaf).path);
            let leaves: Vec<usize> = (0..tree.leaves.len()).filter(named).collect();
            if leaves.is_empty() {
                tree.leaf_named(pattern)?;
            }
            if *count == 0 {
                return Err(Error::new(
                    ErrorKind::WrongCall,
                    format_args!("`{pattern}` needs at least one server"),
                ));
            }
            leaves.into_iter().for_each(|leaf| servers[leaf] = *count);
        }
        let notifying = self
            .notifying
            .iter()
            .map(|port| PortSet::named(tree, port))
            .collect::<Result<_, _>>()?;
        Ok(Classes { pairs, notifying, servers })
    }
}
