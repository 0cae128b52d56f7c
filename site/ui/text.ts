// Text from the input, and numbers, as people read them.

import { el } from "./dom.js";

/** Controls, and what is invisible or reorders text. The joiners stay, since scripts are spelt with them. */
const unseen = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\u2028\u2029]/gu;

/** Laying out more than this at once would stall the page. */
const longestShown = 20_000;

function badge(character: string): HTMLElement {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return el("span", { class: "control", title: `U+${code.padStart(4, "0")}` }, code.padStart(2, "0"));
}

/** Shows text in its own direction, with each control character as its code. `keep` lists those to leave alone. */
export function visible(whole: string, keep = ""): HTMLElement {
  const isolate = el("bdi");
  let text = whole.slice(0, longestShown);
  let from = 0;
  for (const { 0: character, index } of text.matchAll(unseen)) {
    if (keep.includes(character)) continue;
    if (isolate.childNodes.length > 1000) {
      text = text.slice(0, index);
      break;
    }
    isolate.append(text.slice(from, index), badge(character));
    from = index + character.length;
  }
  isolate.append(text.slice(from));
  if (text.length < whole.length)
    isolate.append(el("i", "muted", ` … ${count(whole.length - text.length, "more character")}`));
  return isolate;
}

/** The same for text of several lines. */
export const visibleLines = (text: string) => visible(text.replaceAll("\r\n", "\n"), "\n\t");

/** The same for a path, which may break before any dot. The middle of a very long one is left out. */
export function visiblePath(path: string): HTMLElement {
  const steps = path.split(/(?=\.)/);
  if (steps.length > 40) steps.splice(10, steps.length - 30, " … ");
  return el("span", "path", ...steps.flatMap((step) => [el("wbr"), visible(step)]));
}

/** Cuts a text after each full stop that a new sentence follows. The pieces join to the text again. */
export const sentencesOf = (text: string): string[] => text.split(/(?<=\.\s)(?=\p{Lu})/u).filter(Boolean);

/** Gives a finding's text a capital and a full stop. A name at its start keeps its spelling. */
export function asSentence(text: string): string {
  const capitalised = text.trim().replace(/^(?!berlens )[a-z](?=[a-z]*[ ,'])/, (letter) => letter.toUpperCase());
  return /[.!?]$/.test(capitalised) ? capitalised : `${capitalised}.`;
}

const grouping = new Intl.NumberFormat("en");

export const grouped = (number: number): string => grouping.format(number);

export const count = (number: number, noun: string): string => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

export function size(bytes: number): string {
  if (bytes < 10 * 1024) return count(bytes, "byte");
  const [unit, shift] = bytes < 2 ** 20 ? ["KB", 10] : bytes < 2 ** 30 ? ["MB", 20] : ["GB", 30];
  return `${Number((bytes / 2 ** shift).toFixed(1))} ${unit}`;
}

export function duration(seconds: number): string {
  if (Math.abs(seconds) >= 1) return `${Number(seconds.toFixed(2))} s`;
  return `${Number((seconds * 1000).toFixed(Math.abs(seconds) < 0.01 ? 1 : 0))} ms`;
}

/** People count messages from 1. */
export const messageNumber = (index: number): string => `#${index + 1}`;
