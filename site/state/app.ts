import type { Codec } from "../codec/client.js";
import type { Filtering } from "./filtering.js";
import type { Reader } from "./reader.js";
import type { Selection } from "./selection.js";
import type { Trail } from "./trail.js";

/** The state that the views share. They watch it and change it, and know nothing of each other. */
export interface App {
  codec: Codec;
  reader: Reader;
  selection: Selection;
  filtering: Filtering;
  trail: Trail;
}
