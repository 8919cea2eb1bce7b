import { isUtf8 } from 'node:buffer';
import { detectEncoding } from '@trueup/text';
import iconv from 'iconv-lite';

export const isEncoding = (name: string): boolean =>
  iconv.encodingExists(name) && !/^(base64|hex|binary)$/i.test(name);

// What another code page, or UTF-8 with a broken letter, looks like when read as Windows-1252.
const NOT_WESTERN = [
  /\0|\uFFFD/,
  /[ÂÃ][\u0080-\u00bf\u0152-\u2122]|â[€‚]/,
  /[\u00a1-\u2122]{4}/,
  /(?<![A-Za-zÀ-ÿ])[À-ÿ]{3}(?![A-Za-zÀ-ÿ])/,
  /[a-zà-ÿ][¹¼¾¿¯¤¦¨¸¬]|[a-zà-ÿ]{2}³|[³£¥¯][a-zà-ÿ]|[ƒˆ‰†‡˜][A-Za-zÀ-ÿ]/,
];

/** Lines that are not UTF-8 are Windows-1252 if they then read as Western text, or else left alone. */
function fixLines(bytes: Buffer): Buffer {
  if (isUtf8(bytes)) return bytes;
  const lines = bytes.toString('latin1').split(/(?<=[\r\n])/);
  return Buffer.concat(
    lines.map((one) => {
      const line = Buffer.from(one, 'latin1');
      if (isUtf8(line)) return line;
      // Node's own decoder reads 0x80 to 0x9F, the euro sign among them, as control characters.
      const text = iconv.decode(line, 'windows-1252');
      return NOT_WESTERN.some((sign) => sign.test(text)) ? line : Buffer.from(text);
    }),
  );
}

export interface Transcoder {
  write(bytes: Buffer): Buffer;
  end(): Buffer;
}

const NOTHING: Buffer = Buffer.alloc(0);
const MAX_HELD_BYTES = 1024 * 1024;

/** Turns a file into UTF-8 with no mark. What its first bytes prove goes before what is `stated`. */
export function transcoderFor(start: Buffer, stated?: string): Transcoder {
  const detected = detectEncoding(start);
  const isProven = detected.encoding !== 'utf-8' || detected.markBytes > 0;
  const encoding = isProven ? detected.encoding : stated;
  if (encoding !== undefined && !(isProven && encoding === 'utf-8')) {
    const decoder = iconv.getDecoder(encoding);
    return {
      write: (bytes) => Buffer.from(decoder.write(bytes)),
      end: () => Buffer.from(decoder.end() ?? ''),
    };
  }

  let { markBytes } = detected;
  let held = NOTHING;
  return {
    write(chunk) {
      const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk.subarray(markBytes);
      markBytes = 0;
      // Lines are judged whole. One without end is cut between two letters.
      let cut = Math.max(bytes.lastIndexOf('\n'), bytes.lastIndexOf('\r')) + 1;
      if (bytes.length - cut > MAX_HELD_BYTES)
        cut = bytes.findLastIndex((byte) => byte < 0x80) + 1 || bytes.length;
      held = bytes.subarray(cut);
      return fixLines(bytes.subarray(0, cut));
    },
    end: () => fixLines(held),
  };
}

/** A whole small file as text. Bytes that make no sense become U+FFFD. */
export function decodeText(bytes: Buffer, stated?: string): string {
  const transcoder = transcoderFor(bytes, stated);
  return Buffer.concat([transcoder.write(bytes), transcoder.end()]).toString();
}
