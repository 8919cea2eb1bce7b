import { readText, type TextFile } from './read-text';

export interface Line {
  number: number;
  /** UTF-8, unless no encoding fits them. */
  bytes: Buffer;
}

const [LF, CR] = [0x0a, 0x0d];

// Files that were joined with `cat` have a byte-order mark at each seam.
const withoutMark = (bytes: Buffer) =>
  bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;

/**
 * A file's lines, some at a time, whatever its line endings.
 * Of an overlong line one byte more than the limit is kept, so that the reader can refuse it.
 */
export async function* readLines(
  file: TextFile,
  maxLineBytes: number,
): AsyncGenerator<Line[], void> {
  let parts: Buffer[] = [];
  let length = 0;
  let number = 0;
  let endedInCr = false;
  const keep = (part: Buffer) => {
    const room = maxLineBytes + 1 - length;
    if (room > 0) parts.push(part.length > room ? part.subarray(0, room) : part);
    length += part.length;
  };
  const take = (): Line => {
    const bytes = (parts.length === 1 ? parts[0] : undefined) ?? Buffer.concat(parts);
    [parts, length] = [[], 0];
    return { number: ++number, bytes: withoutMark(bytes) };
  };

  for await (const chunk of readText(file)) {
    const lines: Line[] = [];
    let start = endedInCr && chunk[0] === LF ? 1 : 0;
    for (let [lf, cr] = [chunk.indexOf(LF, start), chunk.indexOf(CR)]; lf >= 0 || cr >= 0;) {
      const end = lf < 0 || (cr >= 0 && cr < lf) ? cr : lf;
      keep(chunk.subarray(start, end));
      lines.push(take());
      start = end + (end === cr && lf === cr + 1 ? 2 : 1);
      if (lf >= 0 && lf < start) lf = chunk.indexOf(LF, start);
      if (cr >= 0 && cr < start) cr = chunk.indexOf(CR, start);
    }
    keep(chunk.subarray(start));
    if (chunk.length > 0) endedInCr = chunk.at(-1) === CR;
    yield lines;
  }
  if (length > 0) yield [take()];
}
