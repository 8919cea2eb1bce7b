import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { MAX_MESSAGE_BYTES } from '@trueup/debezium';
import { detectEncoding } from '@trueup/runtime';

type Bytes = AsyncIterable<Buffer>;

export interface Line {
  number: number;
  bytes: Buffer;
}

const [LF, CR] = [0x0a, 0x0d];
const SNIFFED_BYTES = 4;

/** A dump's lines as UTF-8, some at a time, whatever its compression, encoding and line endings. */
export async function* dumpLines(file: string): AsyncGenerator<Line[], void> {
  const raw = await sniff(file === '-' ? process.stdin : createReadStream(file));
  const isGzipped = raw.start.toString('hex', 0, 2) === '1f8b';
  const plain = isGzipped
    ? await sniff(pipeline(Readable.from(raw.all), createGunzip(), () => undefined))
    : raw;
  yield* splitLines(asUtf8(plain.start, plain.all));
}

async function sniff(stream: Bytes): Promise<{ start: Buffer; all: Bytes }> {
  const chunks = stream[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < SNIFFED_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* all() {
    yield start;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return { start, all: all() };
}

async function* asUtf8(start: Buffer, bytes: Bytes): Bytes {
  const { encoding, markBytes } = detectEncoding(start);
  const decoder = encoding === 'utf-8' ? undefined : new TextDecoder(encoding);
  let skip = markBytes;
  for await (const chunk of bytes) {
    const body = chunk.subarray(skip);
    skip = 0;
    yield decoder ? Buffer.from(decoder.decode(body, { stream: true })) : body;
  }
}

/** Of an overlong line, only enough is kept for the decoder to refuse it. */
async function* splitLines(bytes: Bytes): AsyncGenerator<Line[]> {
  let parts: Buffer[] = [];
  let length = 0;
  let number = 0;
  let endedInCr = false;
  const keep = (part: Buffer) => {
    if (length <= MAX_MESSAGE_BYTES) parts.push(part.subarray(0, MAX_MESSAGE_BYTES + 1 - length));
    length += part.length;
  };
  const take = (): Line => {
    const line = { number: ++number, bytes: Buffer.concat(parts) };
    [parts, length] = [[], 0];
    return line;
  };

  for await (const chunk of bytes) {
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
