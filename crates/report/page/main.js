// Starts the page. `src/html.rs` joins these modules into one script, so their top-level names must differ.

import { setUpChecks } from "./checks.js";
import { setUpDetails } from "./details.js";
import { setUpFilters } from "./filters.js";
import { setUpNetwork } from "./network.js";
import { setUpRanking } from "./ranking.js";
import { setUpSearch } from "./search.js";
import { setUpTable } from "./table.js";
import { applyFilters } from "./view.js";

setUpNetwork();
setUpDetails();
setUpSearch();
setUpRanking();
setUpTable();
setUpChecks();
setUpFilters();
applyFilters();
