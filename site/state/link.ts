// Share links: #v=2&data=…, with the input deflated and in Base64url. A fragment is never sent to a server.

import { deflate, inflate } from "../ui/bytes.js";
import type { Source } from "./reader.js";
import type { Module, Settings } from "./settings.js";

/** Chat programs and trackers cut links that are much longer. */
export const longestLink = 32_000;
export const largestLinked = 4 << 20;

/** They differ in that the data of version 2 may be a packed session, which older pages cannot read. */
const versions = ["1", "2"];

const inputForms = ["binary", "hex", "base64"] as const;

/** The address of this copy of the page. */
export const bareAddress = () => location.href.split("#")[0];

const unpack = (text: string) => inflate(text, largestLinked);

export async function writeLink(content: string | Uint8Array | Blob, start: Source["start"], settings: Settings) {
  const fields = new URLSearchParams({ v: "2" });
  const put = (name: string, value: string | number | undefined) =>
    value === undefined || fields.append(name, `${value}`);
  put("message", start?.message);
  put("node", start?.node);
  put("type", settings.type);
  put("charset", settings.charset);
  put("input", settings.input);
  put("der", settings.der ? 1 : undefined);
  put("guess", settings.guess === false ? 0 : undefined);
  for (const [oid, type] of Object.entries(settings.external ?? {})) put("external", `${oid}:${type}`);
  for (const { text } of settings.schema ?? []) put("schema", await deflate(text));
  put("data", await deflate(content));
  return `${bareAddress()}#${fields}`;
}

/** The fragment of a text that is a share link, to whichever copy of the page. A mail may have wrapped it. */
export function linkIn(text: string): string | undefined {
  return /^[^#]{0,2000}(#v=\d+&[\w&=%.+-]*\bdata=[\w-]*)>?$/.exec(text.replace(/\s*\n[>\s]*/g, "").trim())?.[1];
}

/** Gives undefined for a fragment that is no share link. A link cannot raise a limit. */
export async function readLink(fragment: string): Promise<{ source: Source; settings: Settings } | undefined> {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  if (!fields.has("v")) return undefined;
  if (!versions.includes(fields.get("v") ?? ""))
    throw new Error("This link was made by a newer berlens than this page.");
  const whole = (name: string) => (/^\d{1,9}$/.test(fields.get(name) ?? "") ? Number(fields.get(name)) : undefined);
  const message = whole("message");
  const external = fields.getAll("external").map((pair) => pair.split(":", 2));
  try {
    const schema: Module[] = [];
    for (const packed of fields.getAll("schema").slice(0, 32)) {
      schema.push({ name: `linked-${schema.length + 1}.asn`, text: await (await unpack(packed)).text() });
    }
    return {
      source: {
        name: "Shared link",
        content: await unpack(fields.get("data") ?? ""),
        start: message === undefined ? undefined : { message, node: whole("node") },
      },
      settings: {
        type: fields.get("type") ?? undefined,
        charset: fields.get("charset") ?? undefined,
        input: inputForms.find((form) => form === fields.get("input")),
        der: fields.get("der") === "1" || undefined,
        guess: fields.get("guess") === "0" ? false : undefined,
        external: external.length > 0 ? Object.fromEntries(external) : undefined,
        schema: schema.length > 0 ? schema : undefined,
      },
    };
  } catch (error) {
    const cause = error instanceof RangeError ? error.message : "it is damaged, or was cut short on its way";
    throw new Error(`This link cannot be opened: ${cause}. Ask the sender for the file.`);
  }
}
