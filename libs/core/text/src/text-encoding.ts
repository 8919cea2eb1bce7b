export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const SNIFFED_BYTES = 512;

/** A text file's encoding, from its byte-order mark or the zero bytes of its first characters. */
export function detectEncoding(start: Buffer): { encoding: TextEncoding; markBytes: number } {
  const hex = start.toString('hex', 0, 4);
  if (hex.startsWith('efbbbf')) return { encoding: 'utf-8', markBytes: 3 };
  if (hex.startsWith('fffe')) return { encoding: 'utf-16le', markBytes: 2 };
  if (hex.startsWith('feff')) return { encoding: 'utf-16be', markBytes: 2 };

  // A title in another script may come first, so more than the first letters are counted.
  const pairs = Math.min(start.length, SNIFFED_BYTES) >> 1;
  let [little, big] = [0, 0];
  for (let at = 0; at < pairs * 2; at += 2) {
    if (start[at] !== 0 && start[at + 1] === 0) little++;
    if (start[at] === 0 && start[at + 1] !== 0) big++;
  }
  if (Math.max(little, big) < Math.max(2, pairs / 3)) return { encoding: 'utf-8', markBytes: 0 };
  return { encoding: little > big ? 'utf-16le' : 'utf-16be', markBytes: 0 };
}
