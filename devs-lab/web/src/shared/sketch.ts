// A diagram as `diagram/sketch.rs` writes it.

export interface Sketch {
  /** The root is first. */
  blocks: Block[];
  arrows: Arrow[];
}

export interface Block {
  name: string;
  typeName: string;
  kind: "atomic" | "open" | "closed" | "absent";
  /** What the field holds, if it is not a single model. */
  collection: { kind: "array"; len: number } | { kind: "population" } | null;
  inputs: Port[];
  outputs: Port[];
  remark: string;
  /** The types in a collection besides that of the member that is drawn. */
  otherTypes: string[];
  children: number[];
}

export interface Port {
  name: string;
  typeName: string;
}

/** A coupling. */
export interface Arrow {
  /** The block of the coupled model that declares it. */
  owner: number;
  from: PortRef;
  to: PortRef;
  text: string;
  isFeedback: boolean;
  isTranslated: boolean;
  isConditional: boolean;
}

export interface PortRef {
  block: number;
  isInput: boolean;
  position: number;
}
