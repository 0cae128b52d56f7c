// An input that is open for browsing. It holds the messages' bytes; trees are built when asked for.

import type {
  DateTimeMeaning,
  Finding,
  Format,
  InputInfo,
  Message,
  MessageHead,
  NodeHead,
  Place,
  Severity,
  Stream,
  Verdict,
} from "./document.js";

/** Overrides the `redact` that the session was opened with. */
export interface Reveal {
  redact?: boolean;
}

export interface Session {
  /** Reads on for about that long. What was read so far can be browsed between steps. */
  step(milliseconds: number): Overview;
  overview(): Overview;
  /** A page of the messages, without their trees. */
  messages(start: number, count: number): Row[];
  /** The messages with these indexes. */
  rows(indexes: readonly number[]): Row[];
  /** One message with its whole tree, as in the document. */
  message(index: number, options?: Reveal): Message;
  /** A page of the findings, worst first. */
  findings(start: number, count: number): ExplainedFinding[];
  /** The findings of one message, worst first. */
  findingsOf(index: number): ExplainedFinding[];
  /** The answer to what has been read. Until all is read, it is never `clear`. */
  verdict(): ExplainedVerdict;
  /** One row for each kind of finding, worst first. */
  findingGroups(): FindingGroup[];
  /** A page of the findings of the row at that position in `findingGroups()`. */
  findingsInGroup(group: number, start: number, count: number): ExplainedFinding[];
  streams(start: number, count: number): Stream[];
  /** Tests the messages from `start` on for about that long. Go on from `next` until it is the number of messages. */
  filter(filter: Filter, start: number, milliseconds: number): Matches;

  /** The shape of a message's tree. A node's id is its position in it. */
  outline(index: number, options?: Reveal): Outline;
  /** Nodes for display: long values are shortened, and meanings and notes left out. */
  nodes(index: number, ids: readonly number[], options?: Reveal): NodeHead[];
  details(index: number, id: number, options?: Reveal): Details;
  /** The id of the node that a finding or a related place points at. */
  locate(place: Place): number;
  /**
   * The ids of the nodes whose name or value holds the text, whatever its letter case and accents.
   * Text that spells bytes, such as `bf 81`, also finds the innermost node at each match of those.
   */
  search(index: number, text: string): Int32Array;
  /** The types that accept the message's tag, best first. */
  rank(index: number): { type: string; fits: boolean; errors: number; fields: number }[];
  /** The one type of the user's modules that fits the messages read so far, if those have no names. */
  fittingType(): string | undefined;
  /** One record as a file, in UTF-8. `id` is the node of a marc card; `text` is YAZ's line form. */
  record(index: number, id: number, format: RecordFormat, options?: Reveal): { bytes: Uint8Array } & Conversion;
  /** What `write` changes in the records. It takes about as long as writing them. */
  conversion(format: Format): Conversion;

  /** Returns the message's bytes with one value replaced; `text` is as in `Details.edit`. Changes nothing. */
  edit(index: number, id: number, text: string): Uint8Array;
  /** Gives a message other bytes. Everything is checked again, so call `step` until it is done. */
  replace(index: number, bytes: Uint8Array): void;
  /** Writes the whole input in a format of the command. Each chunk is the callback's to keep. */
  write(format: Format, onChunk: (chunk: Uint8Array) => void, options?: Reveal): void;
  /**
   * Returns a file with the same messages, edits included: JSON lines if they are reconstructed,
   * a pcap if they have directions, else their bytes.
   */
  save(options?: Reveal): { bytes: Uint8Array; extension: string };
  /**
   * Returns a file that any surface opens to the same messages, findings and verdict, edits included.
   * With `message`, it holds that one alone. It first reads all that is left.
   */
  pack(options?: Reveal & { message?: number }): Uint8Array;
  /** The lines of the decoded text that a message was made from. There are none once it has been edited. */
  lines(index: number, options?: Reveal): SourceLines | undefined;
  close(): void;
}

export interface SourceLines {
  /** As they were given, with secrets masked unless they are revealed. Lines that were not understood are left out. */
  lines: { number: number; text: string }[];
  /** By node id: the positions in `lines` of the node's first and last line, or -1 if the text does not tell it. */
  first: number[];
  last: number[];
}

export interface Overview {
  done: boolean;
  /** Until it is done, `bytes` says how far reading has come. */
  input: InputInfo;
  messages: number;
  streams: number;
  findings: Record<Severity, number>;
  /** How many messages there are of each name. */
  names: Record<string, number>;
  /** How many MARC records there are to export. */
  records: number;
  /** Some message holds a secret. */
  secrets: boolean;
  /** A finding answers the input even if there is no message, as for a garbled title. */
  diagnosed?: true;
}

export interface ExplainedFinding extends Finding {
  /** The kind of finding in words. */
  title: string;
  remedies?: Remedy[];
  readings?: Reading[];
}

/** Its `findings` are positions in `Session.findings()`, and `causes` are those findings. */
export interface ExplainedVerdict extends Verdict {
  causes: ExplainedFinding[];
  remedies?: Remedy[];
  readings?: Reading[];
}

/** The findings that share a code, a severity and a title. */
export interface FindingGroup {
  code: string;
  severity: Severity;
  title: string;
  count: number;
  /** In how many messages they are. */
  messages: number;
  first: ExplainedFinding;
}

/** Something that a viewer can do about a finding. */
export interface Remedy {
  label: string;
  action: "charset" | "type" | "input" | "save-records" | "add-schema" | "options" | "share";
  /** For charset, type and input: the option's value, or absent to take it back. For save-records: a `Format`. */
  value?: string;
}

/** One way to read a garbled text. Where the character set is in doubt, none is `right`. */
export interface Reading {
  label: string;
  text: string;
  right?: true;
}

export interface Row extends MessageHead {
  index: number;
  /** For a record of a file: its title and author. */
  title?: string;
  bytes: number;
  /** The worst among its findings. */
  severity?: Severity;
}

export interface Filter {
  stream?: number;
  name?: string;
  /** This or worse. */
  severity?: Severity;
  /** As for `search`, and in the summary too. */
  text?: string;
}

export interface Matches {
  matches: Int32Array;
  /** For each match, how many nodes `search` finds; 1 for a hit in the summary alone, and 0 without a text. */
  counts: Int32Array;
  /** The ways in which the text is written in these matches, at most 50: "Gödel", "GODEL". */
  spellings: string[];
  /** In lower-case hex, if the text was also sought as bytes. */
  bytes?: string;
  next: number;
}

export type RecordFormat = "iso2709" | "marcxml" | "text";

export interface Conversion {
  /** Sentences, such as "12 records are converted from MARC-8 to UTF-8." */
  changes: string[];
  /** For the file name: "-utf8", "-repaired", both in that order, or "". */
  suffix: string;
}

/** The nodes in the order of the document, one array for each property. The buffers can be transferred. */
export interface Outline {
  bytes: Uint8Array;
  /** For each byte, a `ByteRole`. */
  roles: Uint8Array;
  /** -1 for the root. */
  parent: Int32Array;
  /** The id after the node's last descendant. */
  after: Int32Array;
  /** The node's bytes, with its headers. Those of a joined node may overlap its siblings'. */
  start: Int32Array;
  end: Int32Array;
  /** Sums of `NodeFlag`. */
  flags: Uint8Array;
  /** 0 for none, then note, warning and error: the node's own in the low four bits, the worst at or beneath it in the high. */
  severity: Uint8Array;
}

export const ByteRole = { contents: 0, tag: 1, length: 2, structure: 3, unreadable: 4, secret: 5 } as const;

export const NodeFlag = {
  /** It only serves the encoding, and a view may hide it. */
  structural: 1,
  /** Its details have a card. */
  card: 2,
  secret: 4,
  /** Its display says it all, so a view may start with it collapsed. */
  brief: 8,
  joined: 16,
} as const;

export interface Details {
  /** In full, with its meaning and note. */
  node: NodeHead;
  path: string;
  /** The ASN.1 text of the field, then of its type. */
  definition?: string;
  /** How the tag and length octets break down, outermost first. */
  octets: { kind: "tag" | "length"; offset: number; length: number; text: string }[];
  /** The node and all beneath it in the value form, unless that is too long. */
  json?: string;
  /** The value as `Session.edit` takes it, and what may be typed; absent if it cannot be edited. */
  edit?: { text: string; hint: string };
  card?: Card;
}

/** A value as people think of it. Each `node` is an id to select. */
export type Card =
  | { kind: "marc"; flavour?: string; charset?: string; title?: string; fields: MarcRow[] }
  | { kind: "facts"; title: string; headline?: string; rows: { node: number; label: string; value: string }[] }
  | { kind: "table"; title: string; columns: string[]; rows: { node: number; cells: string[] }[] }
  | { kind: "query"; language?: string; pqf?: string; cql?: string; text: string; tree?: Operation }
  | DateTimeMeaning
  | { kind: "init"; answered: boolean; terms: InitTerm[]; options: InitOption[] }
  | { kind: "diagnostic"; condition?: number; set?: string; text: string; addinfo?: string; advice: string }
  | { kind: "text"; title: string; text: string };

/** The leader and control fields have a value; data fields have indicators and subfields. */
export interface MarcRow {
  node: number;
  tag: string;
  label?: string;
  value?: string;
  indicators?: string[];
  /** One for each indicator, in words; "" where it is undefined or not known. */
  indicatorMeanings?: string[];
  subfields?: { node: number; code: string; value: string }[];
}

export interface Operation {
  node: number;
  /** The operator, or the operand in words. */
  text: string;
  pqf?: string;
  cql?: string;
  operands?: Operation[];
}

/** A side is left out if it did not say, or its message is not in the input. */
export interface InitTerm {
  label: string;
  asked?: string;
  granted?: string;
}

export interface InitOption {
  name: string;
  asked?: boolean;
  granted?: boolean;
}
