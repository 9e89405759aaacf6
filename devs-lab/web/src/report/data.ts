// What `page/report/page.rs` writes for the scripts of a report.

import type { Sketch } from "../shared/sketch.js";

export interface ReportData {
  model: string;
  /** Null if the folder's shards were made without one. */
  diagram: Sketch | null;
  /** The columns before this one hold text, and the last of them the metric's name. */
  textColumns: number;
  /** The distinct texts of the table's cells. */
  texts: string[];
  /** The rows of the table, as positions in `texts`. */
  rows: number[][];
}
