// Checks a caller's options, and puts them in the form that ../lens.go reads.
import { BerlensError, type Options } from "./api.js";

const expected: Record<string, string> = {
  type: "string",
  charset: "string",
  input: "string",
  surface: "string",
  redact: "boolean",
  guess: "boolean",
  der: "boolean",
  external: "object",
  limits: "object",
};

/** `own` names the options that the calling method takes itself. */
export function checked(options: Options, ...own: string[]): object {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || value === null || ["schema", "protocols", ...own].includes(name)) continue;
    if (!Object.hasOwn(expected, name)) throw new BerlensError(`unknown option "${name}"`);
    if (typeof value !== expected[name]) throw new BerlensError(`the option "${name}" must be a ${expected[name]}`);
  }
  return {
    ...options,
    noGuess: options.guess === false,
    schema: schemaFiles(options.schema ?? []),
    protocols: protocolNames(options.protocols ?? []),
    external: Object.entries(options.external ?? {}).map(([oid, type]) => [oid, String(type)]),
    limits: Object.entries(options.limits ?? {}).map(([name, size]) => `${name}=${size}`),
  };
}

function protocolNames(protocols: unknown): string[] {
  const names = Array.isArray(protocols) ? protocols : [protocols];
  if (names.every((name) => typeof name === "string")) return names;
  throw new BerlensError('the option "protocols" must be "all", or a list of names');
}

function schemaFiles(schema: unknown): { name: string; text: string }[] {
  return (Array.isArray(schema) ? schema : [schema]).map((file) => {
    if (typeof file === "string") return { name: "schema", text: file };
    if (typeof file?.text === "string") return { name: String(file.name ?? "schema"), text: file.text };
    throw new BerlensError('the option "schema" must be ASN.1 text, or a list of { name, text }');
  });
}
