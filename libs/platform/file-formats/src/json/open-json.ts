import { type FileRecord, MAX_RECORD_BYTES, TOO_LARGE } from '../file-record';
import { readLines } from '../text/read-lines';
import { readText, type TextFile } from '../text/read-text';
import { ValueSplitter } from './split-values';

/** Each call reads the file anew. The records are not parsed yet. */
export type JsonRecords = () => AsyncGenerator<FileRecord[], void>;

const SNIFFED_BYTES = 16 * 1024;
const FIRST_VALUE = /^[ \t]*(\[\s*[{\]]|\{\s*("[^"]|\}))/m;
// An object that goes on, indented, on the next line.
const SPREAD_OBJECT = /^\s*\{[^\r\n]*(?<![}\s])[ \t]*[\r\n]+[ \t]*"/;

/** Opens NDJSON, a JSON array, or indented objects one after another. Undefined for other text. */
export async function openJson(file: TextFile): Promise<JsonRecords | undefined> {
  let head = '';
  for await (const chunk of readText(file)) {
    head += chunk.toString('utf8', 0, SNIFFED_BYTES);
    if (head.length >= SNIFFED_BYTES) break;
  }
  const first = FIRST_VALUE.exec(head);
  if (!first) return undefined;
  const isSpread =
    first[1]?.startsWith('[') === true || SPREAD_OBJECT.test(head.slice(first.index));
  // A cell of a table may hold JSON, so the name decides where other text comes first.
  const hasPreamble = head.slice(0, first.index).trim() !== '';
  const isNamedAs = (kinds: string) => new RegExp(`(${kinds})(\\.gz)?$`, 'i').test(file.name);
  if (hasPreamble && (isSpread ? !isNamedAs('json') : isNamedAs('csv|tsv'))) return undefined;
  return () => (isSpread ? spreadValues(file) : linedValues(file));
}

async function* linedValues(file: TextFile): AsyncGenerator<FileRecord[], void> {
  for await (const lines of readLines(file, MAX_RECORD_BYTES)) {
    yield lines
      .filter(({ bytes }) => bytes.some((byte) => byte > 0x20))
      .map(({ number, bytes }) => ({
        line: number,
        bytes,
        problem: bytes.length > MAX_RECORD_BYTES ? TOO_LARGE : undefined,
      }));
  }
}

async function* spreadValues(file: TextFile): AsyncGenerator<FileRecord[], void> {
  const values = new ValueSplitter(file.name);
  for await (const chunk of readText(file)) yield values.split(chunk);
  yield values.end();
}
