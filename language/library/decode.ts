export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** The bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. Node 20's own decoder gets them wrong. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const CHUNK_SIZE = 8192;

/** Decodes a text file as editors save them. A byte-order mark is dropped; line ends are kept. */
export function decodeText(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const wide = utf16Of(bytes);
  if (wide) return { text: new TextDecoder(wide).decode(bytes), encoding: wide };
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  try {
    return {
      text: new TextDecoder('utf-8', { fatal: !hasMark }).decode(bytes),
      encoding: hasMark ? 'utf-8-bom' : 'utf-8',
    };
  } catch {
    return { text: decodeLegacy(bytes), encoding: 'windows-1252' };
  }
}

/** A UTF-8 file into which a few legacy bytes were pasted keeps its other characters. */
function decodeLegacy(bytes: Uint8Array): string {
  const chunks: string[] = [];
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE)
    chunks.push(String.fromCharCode(...bytes.subarray(at, at + CHUNK_SIZE)));
  const raw = chunks.join('');
  const found = raw.match(SEQUENCE_OR_BYTE) ?? [];
  const isMostlyUtf8 = 2 * found.filter(({ length }) => length > 1).length >= found.length;
  const decoder = new TextDecoder();
  return raw.replace(isMostlyUtf8 ? SEQUENCE_OR_BYTE : /[\x80-\x9f]/g, (signs: string, at: number) =>
    signs.length > 1
      ? decoder.decode(bytes.subarray(at, at + signs.length))
      : (WINDOWS_1252[bytes[at] - 0x80] ?? signs),
  );
}

/** By the byte-order mark, or else by the zero bytes of two leading ASCII characters. */
function utf16Of([a, b, c, d]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}
