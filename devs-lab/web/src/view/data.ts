// A run as `view/recording.rs` writes it. Texts are positions in `texts`.

import type { Sketch } from "../shared/sketch.js";

/** Whole numbers, each as its difference from the one before. A pair is a difference and a count. */
export type Column = (number | [number, number])[];

export interface Data {
  model: string;
  /** The root is first, and each component follows the one that holds it. */
  components: {
    parent: Column;
    name: Column;
    index: Column;
    sketch: Column;
    names: string[];
    /** The first level of each type of model. */
    sketches: Sketch[];
  };
  /** Whether `--path` has left components out. */
  isFiltered: boolean;
  /** How many of the components are there at the start. The others join later. */
  componentsAtStart: number;
  texts: string[];
  /** Each has a name and a value for every field. A state without fields has one with no name. */
  states: number[][];
  /** The first step has the initial states. */
  steps: { time: number[]; end: Column };
  /** `value` is a text for a message, and a state for a transition. */
  events: { kind: Column; component: Column; port: Column; value: Column; next: Column };
  /** What the numbers in `events.kind` stand for. */
  kinds: EventKind[];
  /** The time up to which the run is recorded. */
  end: number;
}

export type EventKind =
  "initial" | "input" | "output" | "internal" | "external" | "confluent" | "joined" | "left";
