const hexPairs = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

export const hexPair = (byte: number): string => hexPairs[byte] ?? "";

export const toHex = (bytes: Uint8Array): string => Array.from(bytes, hexPair).join(" ");

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

export function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export const blobOf = (content: string | Uint8Array | Blob): Blob => new Blob([content as BlobPart]);

export const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());

/** Compresses or expands. It fails with a RangeError once the result passes `limit` bytes. */
export async function transform(blob: Blob, through: GenericTransformStream, limit = Infinity): Promise<Blob> {
  const reader = blob.stream().pipeThrough<Uint8Array<ArrayBuffer>>(through).getReader();
  const chunks: BlobPart[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > limit) {
      await reader.cancel();
      throw new RangeError(`it holds more than ${limit} bytes`);
    }
    chunks.push(next.value);
  }
  return new Blob(chunks);
}

/** Compresses to raw DEFLATE in Base64url. */
export async function deflate(content: string | Uint8Array | Blob): Promise<string> {
  const deflated = await transform(blobOf(content), new CompressionStream("deflate-raw"));
  return toBase64(await bytesOf(deflated))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

export function inflate(text: string, limit = Infinity): Promise<Blob> {
  const deflated = fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
  return transform(blobOf(deflated), new DecompressionStream("deflate-raw"), limit);
}

/** Reads a text file as editors save it: UTF-8, UTF-16 with a byte order mark, or else Windows-1252. */
export async function textOf(blob: Blob): Promise<string> {
  const bytes = await bytesOf(blob);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
