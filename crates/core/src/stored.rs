//! [`Cascades`] through serde, so that they can be sent to another process bit for bit.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::allowed::AllowedPairs;
use crate::buffer::Buffer;
use crate::memo::Memo;
use crate::{Cascade, Cascades, EventLog, NamesBuilder, NodeId, Repeats, Report};

type Parts =
    (Vec<String>, Vec<String>, Vec<usize>, Vec<NodeId>, Vec<f64>, Vec<f64>, Report, AllowedPairs, Repeats);

impl Serialize for Cascades {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names: Vec<&str> = self.names.iter().collect();
        let labels: Vec<&str> = (0..self.len()).map(|index| self.label(index)).collect();
        (
            names,
            labels,
            &*self.bounds,
            &*self.nodes,
            &*self.times,
            &*self.ends,
            self.report,
            &self.allowed,
            self.repeats,
        )
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Cascades {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (listed, labels, bounds, nodes, times, ends, report, allowed, repeats) =
            Parts::deserialize(deserializer)?;
        let mut builder = NamesBuilder::default();
        listed.iter().for_each(|name| _ = builder.insert(name));
        let (names, _) = builder.finish();
        let cascades = Self {
            names,
            labels: labels.into_iter().collect(),
            bounds: bounds.into(),
            nodes: Buffer::from(&*nodes).into(),
            times: Buffer::from(&*times).into(),
            ends: ends.into(),
            memo: Memo::default(),
            report,
            allowed,
            repeats,
        };
        if cascades.names.iter().eq(&listed)
            && has_shape(&cascades)
            && has_valid_events(&cascades)
            && has_valid_pairs(&cascades)
        {
            Ok(cascades)
        } else {
            Err(D::Error::custom("the cascades are inconsistent"))
        }
    }
}

fn has_shape(Cascades { labels, bounds, nodes, times, ends, .. }: &Cascades) -> bool {
    (labels.len(), bounds.len(), times.len()) == (ends.len(), ends.len() + 1, nodes.len())
        && (bounds[0], bounds[ends.len()]) == (0, nodes.len())
        && bounds.is_sorted_by(|a, b| a < b)
}

fn has_valid_events(cascades: &Cascades) -> bool {
    let mut last_cascade = vec![usize::MAX; cascades.names.len()];
    cascades.iter().enumerate().all(|(index, Cascade { nodes, times, end })| {
        let is_new = |node: &NodeId| {
            last_cascade
                .get_mut(node.index())
                .is_some_and(|last| std::mem::replace(last, index) != index || cascades.repeats.is_all())
        };
        nodes.iter().all(is_new)
            && [-EventLog::MAX_TIME].iter().chain(times).chain([&end, &EventLog::MAX_TIME]).is_sorted()
    })
}

fn has_valid_pairs(Cascades { names, allowed, .. }: &Cascades) -> bool {
    let pairs = allowed.listed();
    pairs.is_sorted() && pairs.iter().all(|&(target, source)| target.max(source).index() < names.len())
}
