//! The usual headings of the columns of a table of events.

use crate::TimeUnit;
use crate::table::{Role, words};

pub(super) const CASCADE: Role = Role {
    name: "cascade",
    headings: &[
        "cascade",
        "policy meme hashtag contagion outbreak innovation rumor rumour story topic disease pathogen strain diffusion \
         epidemic cid casc kaskade cascada",
        "item product url link tweet post message thread article content video song phrase tag event episode campaign \
         law bill technology idea information virus variant news trace sequence object",
        "id",
    ],
};

pub(super) const NODE: Role = Role {
    name: "node",
    headings: &[
        "node",
        "user actor adopter vertex person individual agent account author member patient customer screenname handle uid \
         nid knoten nodo noeud nœud",
        "state statenam country city county region province district municipality location place site website domain \
         blog outlet host farm herd household hospital school firm company organization organisation unit entity who",
        "name",
    ],
};

pub(super) const TIME: Role = Role {
    name: "time",
    headings: &[
        "time",
        "timestamp date datetime eventtime eventdate infectiontime infectiondate adoptiontime adoptiondate zeit datum \
         fecha tiempo temps",
        "t ts when year quarter month yearmonth week epiweek isoweek yearweek day hour minute second onset created createdat posted published adopted infected \
         epoch unixtime period step timestep jahr année año",
    ],
};

pub(super) const END: Role = Role {
    name: "end of observation",
    headings: &[
        "end cascadeend observationend endobservation observeduntil windowend",
        "endtime enddate endyear endday until tend tmax censor censortime censordate censoringtime censoringdate \
         censoredat cascadeendtime cascadeenddate observationendtime observationenddate",
    ],
};

/// Whether `heading` is what a line list calls its cases. Anywhere else it may just number the rows.
pub(super) fn is_case_id(heading: &str) -> bool {
    let words = words(heading).concat();
    matches!(&*words, "id" | "name" | "case" | "caseid" | "caseno" | "casenumber" | "subject" | "subjectid")
}

/// The unit that a heading such as `adopt_year`, `time (h)` or `year_week` names.
pub(super) fn named_unit(heading: &str) -> Option<TimeUnit> {
    let words = words(heading);
    let unit = |(index, word): (usize, &String)| match &**word {
        "epiweek" | "isoweek" | "yearweek" | "yearwk" | "wk" | "kw" | "woche" | "yyyyww" => {
            Some(TimeUnit::Week)
        }
        "yearmonth" | "yyyymm" => Some(TimeUnit::Month),
        // `us_year` has no microseconds, and a lone letter is a unit only after another word.
        "us" | "ns" if index == 0 || index + 1 < words.len() => None,
        _ if index == 0 && word.len() == 1 => None,
        _ => word.parse().ok(),
    };
    let mut units = words.iter().enumerate().filter_map(unit);
    // `day_of_year` counts days, and `year_week` weeks.
    match (units.next()?, units.next()) {
        (TimeUnit::Year, Some(part @ (TimeUnit::Week | TimeUnit::Month))) => Some(part),
        (first, _) => Some(first),
    }
}
