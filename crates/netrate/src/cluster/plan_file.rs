//! A plan as a file, with the cascades that its shards start on.

use std::fmt;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use netrate_core::internal::Shared;
use netrate_core::{Cascades, Occurrences, Result};
use netrate_io as io;

use super::Plan;
use super::attachment::{Attachment, write_arrays};
use super::balance::Workload;
use super::envelope::{Envelope, seal};
use super::format1::PlanV1;
use super::plan::KIND;
use crate::{Dataset, Input, Settings};

/// The file of [`Plan::write`], opened by a shard.
///
/// The file is mapped into memory, so all shards on one machine share one copy of the cascades. No program may write
/// into it while they are in use. To replace or remove it does no harm.
///
/// ```
/// use netrate::cluster::{Plan, PlanFile, Shard};
/// use netrate::{Input, Settings, Silent};
///
/// # let folder = tempfile::tempdir()?;
/// # let (events, path) = (folder.path().join("events.csv"), folder.path().join("run.plan"));
/// # std::fs::write(&events, "cascade,node,time\n1,ann,0\n1,bob,1\n2,ann,0\n2,bob,3\n")?;
/// let (input, settings) = (Input::default(), Settings::default().with_model("exp"));
/// let dataset = input.read(&events)?;
/// let plan = Plan::new(&dataset, &settings, &Silent)?;
/// netrate::io::save(&path, |out| plan.write(&dataset, out))?;
///
/// // In each job:
/// let file = PlanFile::open(&path)?;
/// let dataset = file.read(&input, &events)?;
/// let shard = Shard::new(1, 2)?.run(&dataset, &file.plan(&dataset, &settings)?, &Silent)?;
/// assert_eq!(shard.targets, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PlanFile {
    name: String,
    bytes: Shared<[u8]>,
    content: Content,
}

struct Content {
    plan: Plan,
    attachment: Option<Attachment>,
    /// Where the attachment's arrays are in the file.
    places: Vec<Range<usize>>,
}

impl PlanFile {
    /// Opens a plan of any format, and refuses one that is truncated or damaged.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let (name, bytes) = (path.as_ref().display().to_string(), io::internal::map(path.as_ref())?);
        Ok(Self { content: Content::of(&name, &bytes)?, name, bytes })
    }

    /// As [`Input::read`], but at once if the plan was made with the same `input` from a `file` of the same content.
    /// The dataset then has no [`layout`](Dataset::layout).
    pub fn read<'a>(&self, input: &Input, file: impl Into<io::Input<'a>>) -> io::Result<Dataset> {
        let (file, Content { attachment, places, .. }) = (file.into(), &self.content);
        let arrays = places.iter().filter_map(|place| self.bytes.part(place.clone()));
        let stored =
            attachment.as_ref().and_then(|attachment| attachment.dataset(arrays, input, file.sighting()?));
        stored.map_or_else(|| input.read(file), Ok)
    }

    /// The plan, unless it was made for other data or settings.
    pub fn plan(&self, dataset: &Dataset, settings: &Settings) -> Result<Plan> {
        self.content.plan.clone().made_for(&self.name, dataset, settings)
    }
}

impl fmt::Debug for PlanFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PlanFile").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Content {
    fn of(name: &str, bytes: &[u8]) -> Result<Self> {
        let envelope = Envelope::open(KIND, name, bytes)?;
        let (plan, attachment): (_, Option<Attachment>) = if envelope.format < 3 {
            (envelope.decode_stored::<PlanV1, _>()?, None)
        } else {
            envelope.decode()?
        };
        let places = match &attachment {
            Some(attachment) => attachment.verify(&envelope, bytes)?,
            None => envelope.alone().map(|_| Vec::new())?,
        };
        Ok(Self { plan, attachment, places })
    }
}

impl Plan {
    /// The plan as a file's content, without the cascades.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        seal(KIND, &(self, None::<Attachment>))
    }

    /// Reads the file `name`, and refuses a plan that was made for other data or settings.
    pub fn from_bytes(name: &str, bytes: &[u8], dataset: &Dataset, settings: &Settings) -> Result<Self> {
        Content::of(name, bytes)?.plan.made_for(name, dataset, settings)
    }

    /// Writes the plan for a [`PlanFile`], with the cascades of its `dataset`. They take about 28 bytes per event.
    ///
    /// They are left out unless they came from a regular file, since a shard could not tell that it has the same ones.
    pub fn write(&self, dataset: &Dataset, out: &mut dyn Write) -> std::io::Result<()> {
        self.check_data(dataset).map_err(std::io::Error::other)?;
        let index = Occurrences::new(&dataset.cascades);
        let extras = self.derived_from(&dataset.cascades).map_err(std::io::Error::other)?;
        let (attachment, arrays) = Attachment::of(dataset, &index, self.data, &extras).unzip();
        let sealed = seal(KIND, &(self, attachment)).map_err(std::io::Error::other)?;
        out.write_all(&sealed)?;
        write_arrays(out, &arrays.unwrap_or_default(), sealed.len())
    }

    /// What every shard would otherwise derive from all events before its first target.
    fn derived_from(&self, cascades: &Cascades) -> Result<Vec<(String, Vec<u8>)>> {
        let of_solver = netrate_solver::arrays_to_store(cascades, self.model().kernels())?;
        let of_solver =
            of_solver.into_iter().map(|(name, values)| (name, bytemuck::cast_slice(&values).into()));
        Ok(of_solver.chain(Workload::of(cascades).arrays()).collect())
    }
}
