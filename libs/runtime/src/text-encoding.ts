export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** A text file's encoding, from its byte-order mark or the zero bytes of its first characters. */
export function detectEncoding(start: Buffer): { encoding: TextEncoding; markBytes: number } {
  const hex = start.toString('hex', 0, 4);
  if (hex.startsWith('efbbbf')) return { encoding: 'utf-8', markBytes: 3 };
  if (hex.startsWith('fffe')) return { encoding: 'utf-16le', markBytes: 2 };
  if (hex.startsWith('feff')) return { encoding: 'utf-16be', markBytes: 2 };
  if (/^((?!00)..00){2}$/.test(hex)) return { encoding: 'utf-16le', markBytes: 0 };
  if (/^(00(?!00)..){2}$/.test(hex)) return { encoding: 'utf-16be', markBytes: 0 };
  return { encoding: 'utf-8', markBytes: 0 };
}
