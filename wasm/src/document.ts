// The JSON document, as the command, the endpoint and this module give it. Keys that do not apply are left out.

export type Severity = "note" | "warning" | "error";
export type Side = "client" | "server";

/** The formats that an input can be written in. The document is "json". */
export type Format =
  | "text"
  | "summary"
  | "json"
  | "value"
  | "marcxml"
  | "marcjson"
  | "iso2709"
  | "yaz-client"
  | "markdown";

export interface Document {
  format: 1;
  input: InputInfo;
  streams?: Stream[];
  messages: Message[];
  findings: Finding[];
  verdict: Verdict;
}

/** The answer in a sentence or two: the cause of the trouble, or what was checked. */
export interface Verdict {
  severity: Severity;
  text: string;
  advice?: string;
  /** Indexes of the first few findings that it rests on. */
  findings: number[];
  /** Nothing is wrong, and all of the input was understood. The severity is then "note". */
  clear?: true;
}

/** How the input was read. */
export interface InputInfo {
  /** Such as "hex", "xxd", "pcapng", "iso2709" or "sru". */
  kind: string;
  /** The layers around it, outermost first, as in ["base64", "gzip"]. */
  within?: string[];
  bytes: number;
  packets?: number;
  /** Traffic in a capture that is not BER. */
  other?: { what: string; packets: number }[];
}

export interface Stream {
  client?: string;
  server?: string;
  transport?: "tcp" | "udp";
}

/** What is known of a message without its tree. */
export interface MessageHead {
  /** The PDU alternative, the type's name, "marc" or "ber". */
  name: string;
  /** Such as "z3950". Left out for plain BER and for records. */
  protocol?: string;
  summary: string;
  stream?: number;
  from?: Side;
  /** The bytes were made from a log, a transcript or other decoded text. */
  reconstructed?: true;
  time?: string;
  frames?: number[];
  /** The index of the request that this message answers. */
  request?: number;
  /** Seconds since that request. */
  responseTime?: number;
}

export interface Message extends MessageHead {
  hex: string;
  root: Node;
}

/** A node without its children. */
export interface NodeHead {
  name: string;
  /** The alternative taken, where the type is a CHOICE. */
  choice?: string;
  type?: string;
  tag?: string;
  /** What cataloguers call a part of a record. */
  label?: string;
  /** Within the message. */
  offset: number;
  header: number;
  /** Of the contents. */
  length: number;
  /** As it was sent, in the mapping of the value form. */
  value?: unknown;
  display?: string;
  /** Explains a coded value. */
  gloss?: string;
  /** What the field is for. */
  note?: string;
  meaning?: Meaning;
  /** Why the node is not an ordinary value. */
  role?: "unexpected" | "guess" | "unreadable" | "trailing" | "structure";
  /** The bytes stop inside it. */
  truncated?: true;
  invalid?: true;
  secret?: true;
  /** It lies in bytes joined from segments or fragments. Its length is then 0, and `span` says where they came from. */
  span?: [offset: number, length: number];
}

export interface Node extends NodeHead {
  children?: Node[];
}

export type Meaning =
  | { kind: "query"; language?: string; pqf?: string; cql?: string; text: string }
  | { kind: "sort"; text: string }
  | { kind: "diagnostic"; set?: string; condition: number; text: string; addinfo?: string }
  | { kind: "diag-1"; text: string; addinfo?: string }
  | { kind: "marc"; flavour?: string; charset?: string; title?: string; author?: string; record: MarcRecord }
  | DateTimeMeaning
  | { kind: "quantity"; amount?: string; text: string; si?: string };

export interface DateTimeMeaning {
  kind: "datetime";
  text: string;
  iso8601?: string;
  firstDay?: string;
  lastDay?: string;
  utc?: string;
  tei?: string;
}

/** MARC-in-JSON. */
export interface MarcRecord {
  leader: string;
  fields: Record<string, string | { ind1?: string; ind2?: string; subfields?: Record<string, string>[] }>[];
}

export interface Place {
  message: number;
  path?: string;
  offset?: number;
  length?: number;
}

export interface Finding {
  code: string;
  severity: Severity;
  text: string;
  advice?: string;
  message?: number;
  stream?: number;
  path?: string;
  /** Within the message if there is one, else within the input. */
  offset?: number;
  length?: number;
  frame?: number;
  line?: number;
  column?: number;
  related?: Place[];
}

/** How two inputs differ. */
export interface Comparison {
  /** No message, field or encoding differs. */
  equal: boolean;
  a: ComparedInput;
  b: ComparedInput;
  /** Every message of both, aligned. One that has no counterpart lacks `a` or `b`. */
  pairs: {
    name: string;
    a?: { message: number; summary: string };
    b?: { message: number; summary: string };
    fields?: Difference[];
    /** The same value, written in another way. */
    encoding?: Difference[];
    /** How many more differences there are than are listed. */
    omitted?: number;
  }[];
}

export interface ComparedInput {
  kind?: string;
  messages: number;
  errors: number;
  /** Nothing could be compared; `problems` says why. */
  unreadable?: true;
  /** It is a text that does not tell every field; only those that it tells were compared. */
  partial?: true;
  problems?: string[];
}

/** The side that lacks the field is left out. */
export interface Difference {
  path: string;
  /** The path in B, where it is another. */
  pathB?: string;
  a?: string;
  b?: string;
}
