// Starts the page of one run.

import { pageData } from "../shared/dom.js";
import { countOf } from "./collections.js";
import { showDetails } from "./details.js";
import { Focus } from "./focus.js";
import { showLevel } from "./level.js";
import { firstPlots, showPlots } from "./plots.js";
import { Run } from "./run.js";
import { showSearch } from "./search.js";
import { showTiles } from "./tiles.js";
import { showTimeline } from "./timeline.js";

/** @import { Data } from "./data.js" */

function startView() {
  const focus = new Focus(new Run(/** @type {Data} */ (pageData())));
  // The first few cells of a large array say little about it.
  const hasManyCells = countOf(focus.collection) > 64 && focus.run.data.componentsAtStart > 64;
  if (!hasManyCells && !focus.collection?.cells) focus.plotted = firstPlots(focus);
  focus.selected = focus.plotted[0]?.component ?? focus.selected;
  // The tiles come last, as they fit themselves to the room that the others leave.
  for (const show of [showTimeline, showPlots, showDetails, showLevel, showSearch, showTiles]) {
    show(focus);
  }
  addEventListener("resize", () => focus.redraw());
}

startView();
