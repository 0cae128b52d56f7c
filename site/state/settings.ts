import type { Options } from "../../wasm/src/api.js";

export interface Module {
  name: string;
  text: string;
}

/** How the user wants the input read. The limit "file" is the page's own; the rest go to the codec. */
export interface Settings extends Omit<Options, "redact" | "schema" | "surface"> {
  schema?: Module[];
}

/** What is left for the next input. A character set, a type and a form are chosen for one input, and go with it. */
export const withoutChoices = ({ charset: _charset, type: _type, input: _input, ...rest }: Settings): Settings => rest;

export const fileLimit = (settings: Settings): number => settings.limits?.file ?? 512 << 20;

/** Sessions are opened redacted, so that a secret shows only where it is asked for. */
export function optionsOf(settings: Settings): Options {
  const { file: _, ...limits }: Record<string, number> = { ...settings.limits };
  const options = Object.entries({ ...settings, limits, redact: true, protocols: "all", surface: "page" });
  return Object.fromEntries(options.filter(([, value]) => value !== undefined));
}

/** Reads words of the form NAME=VALUE. `example` shows the form in a refusal. */
export function parsePairs(text: string, example: string): [string, string][] {
  const words = text.replace(/\s*=\s*/g, "=").split(/[\s,;]+/);
  return words.filter(Boolean).map((word) => {
    const [, name, value] = /^([^=]+)=([^=]+)$/.exec(word) ?? [];
    if (!name || !value) throw new Error(`“${word}” is not of the form ${example}.`);
    return [name, value];
  });
}

/** Reads limits as the command's --limit takes them: "depth=5000 file=1G". */
export function parseLimits(text: string): Record<string, number> {
  const limits = parsePairs(text, "depth=5000").map(([name, value]) => {
    const [, digits, unit = ""] = /^([1-9]\d*)(?:([KMG])(?:i?B)?)?$/i.exec(value) ?? [];
    if (!digits) throw new Error(`The limit ${name} takes a size such as 4096 or 4M, not “${value}”.`);
    return [name, Number(digits) * 1024 ** ["", "K", "M", "G"].indexOf(unit.toUpperCase())];
  });
  return Object.fromEntries(limits);
}

export const formatPairs = (pairs: Record<string, string | number> | undefined, separator: string): string =>
  Object.entries(pairs ?? {})
    .map(([name, value]) => `${name}=${value}`)
    .join(separator);
