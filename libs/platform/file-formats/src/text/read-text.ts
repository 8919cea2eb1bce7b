import { isAscii } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { describeError, UserError } from '@trueup/errors';
import { transcoderFor } from './encoding';

export type Bytes = AsyncIterable<Buffer>;

export interface TextFile {
  /** As messages name it. Also its path, unless `bytes` is given. `-` is standard input. */
  name: string;
  /** The content, where it is elsewhere: a download, or a copy of a pipe. */
  bytes?: () => Bytes | Iterable<Buffer>;
  /** Needed only for a code page other than Windows-1252. */
  encoding?: string;
  /** A limit on its size once unpacked. */
  maxBytes?: number;
}

/** The file broke off, or its compression is damaged. What came before was given out. */
export class BrokenFile extends UserError {}

const SNIFFED_BYTES = 4;
// Dumps that repeat their schema on each line shrink some 200 times. Only filler shrinks more.
const MAX_GZIP_RATIO = 600;
const ALWAYS_UNPACKED_BYTES = 64 * 1024 * 1024;

const NOT_TEXT: [start: string, kind: string][] = [
  ['504b0304', 'a zip archive or a workbook'],
  ['d0cf11e0', 'an Excel workbook'],
  ['fffe0000', 'in UTF-32'],
  ['25504446', 'a PDF'],
  ['28b52ffd', 'compressed with zstd'],
  ['fd377a58', 'compressed with xz'],
];

/** A file's text as UTF-8, chunk by chunk, whatever its compression and encoding. */
export async function* readText(file: TextFile): AsyncGenerator<Buffer, void> {
  const { name, maxBytes = Infinity } = file;
  try {
    const raw = await sniff(
      Readable.from(file.bytes?.() ?? (name === '-' ? process.stdin : createReadStream(name))),
    );
    const plain = raw.hex.startsWith('1f8b') ? await sniff(gunzip(name, raw.all)) : raw;
    const kind = NOT_TEXT.find(([start]) => plain.hex === start)?.[1];
    if (kind)
      throw new UserError(`${name} is ${kind}.`, 'Save it as UTF-8 text, plain or gzipped.');

    const transcoder = transcoderFor(plain.start, file.encoding);
    let length = 0;
    for await (const chunk of plain.all) {
      length += chunk.length;
      if (length > maxBytes)
        throw new UserError(`${name} is over ${maxBytes} bytes.`, 'Is it the right file?');
      yield transcoder.write(chunk);
    }
    yield transcoder.end();
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new BrokenFile(`Cannot read ${name} to its end: ${describeError(error)}`);
  }
}

/** Whether it has letters beyond ASCII, all of them sound as Unicode. Those of a code page hardly are. */
export async function isUnicode(file: TextFile): Promise<boolean> {
  let hasLetters = false;
  for await (const chunk of readText({ ...file, encoding: 'utf-8' })) {
    if (chunk.includes('\uFFFD')) return false;
    hasLetters ||= !isAscii(chunk);
  }
  return hasLetters;
}

async function sniff(stream: Bytes): Promise<{ start: Buffer; hex: string; all: Bytes }> {
  const chunks = stream[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < SNIFFED_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* all() {
    try {
      yield start;
      yield* { [Symbol.asyncIterator]: () => chunks };
    } finally {
      await chunks.return?.();
    }
  }
  return { start, hex: start.toString('hex', 0, SNIFFED_BYTES), all: all() };
}

async function* gunzip(name: string, packed: Bytes): Bytes {
  const unpacker = createGunzip({ chunkSize: 64 * 1024 });
  let length = 0;
  for await (const chunk of pipeline(Readable.from(packed), unpacker, () => undefined) as Bytes) {
    length += chunk.length;
    if (length > ALWAYS_UNPACKED_BYTES && length > unpacker.bytesWritten * MAX_GZIP_RATIO) {
      throw new UserError(
        `${name} unpacks to over ${MAX_GZIP_RATIO} times its size.`,
        'If it is the right file, unpack it first.',
      );
    }
    yield chunk;
  }
}
