// Starts a report. Without scripts it lacks only the diagram, and the later rows and plots.

import { pageData } from "../shared/dom.js";
import { showFigures } from "./figures.js";
import { showModel } from "./model.js";
import { showTable } from "./table.js";

/** @import { ReportData } from "./data.js" */

function startReport() {
  const data = /** @type {ReportData} */ (pageData());
  for (const element of document.querySelectorAll(".scripted")) element.removeAttribute("hidden");
  showTable(data);
  showFigures();
  if (data.diagram) showModel(data.diagram, data.model);
}

startReport();
