import { UserError } from '@trueup/errors';
import { type FileRecord, MAX_RECORD_BYTES, TOO_LARGE } from '../file-record';

const [LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x2c, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

interface OpenValue {
  line: number;
  parts: Buffer[];
  length: number;
  depth: number;
}

/** Cuts a JSON array of any size into its elements, by counting brackets. One bad element spoils no other. */
export class ValueSplitter {
  private line = 1;
  private previous = 0;
  private isInArray = false;
  private isInString = false;
  private isEscaped = false;
  private value?: OpenValue;

  constructor(private readonly fileName: string) {}

  split(chunk: Buffer): FileRecord[] {
    const records: FileRecord[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] ?? 0;
      if (byte === CR || (byte === LF && this.previous !== CR)) this.line++;
      this.previous = byte;
      if (!this.value) {
        if (this.isBetweenValues(byte)) continue;
        this.value = { line: this.line, parts: [], length: 0, depth: 0 };
        start = at;
      }
      const end = this.step(this.value, byte);
      if (end === undefined) continue;
      keep(this.value, chunk.subarray(start, end === 'after' ? at + 1 : at));
      records.push(toRecord(this.value));
      this.value = undefined;
      if (end === 'before') this.isBetweenValues(byte);
    }
    if (this.value) keep(this.value, chunk.subarray(start));
    return records;
  }

  end(): FileRecord[] {
    const { value, fileName } = this;
    if (!this.isInArray && !value?.depth) return value ? [toRecord(value)] : [];
    throw new UserError(
      value
        ? `${fileName}:${value.line}: the JSON that starts here is never closed.`
        : `${fileName} ends before its closing bracket.`,
      'Fix its brackets, or get a whole copy.',
    );
  }

  private isBetweenValues(byte: number): boolean {
    if (byte !== (this.isInArray ? CLOSE_ARRAY : OPEN_ARRAY))
      return byte <= SPACE || byte === COMMA;
    this.isInArray = !this.isInArray;
    return true;
  }

  /** Whether the value ends at this byte. */
  private step(value: OpenValue, byte: number): 'before' | 'after' | undefined {
    const isLineEnd = byte === LF || byte === CR;
    // No string holds a line break, so a missing quote does no harm beyond its line.
    if (this.isInString && !isLineEnd) {
      if (byte === QUOTE && !this.isEscaped) this.isInString = false;
      this.isEscaped = byte === BACKSLASH && !this.isEscaped;
      return undefined;
    }
    this.isInString = byte === QUOTE;
    this.isEscaped = false;
    if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) value.depth++;
    else if (value.depth === 0)
      return isLineEnd || (this.isInArray && (byte === COMMA || byte === CLOSE_ARRAY))
        ? 'before'
        : undefined;
    else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --value.depth === 0) return 'after';
    return undefined;
  }
}

function keep(value: OpenValue, part: Buffer): void {
  if (value.length <= MAX_RECORD_BYTES) value.parts.push(part);
  value.length += part.length;
}

const toRecord = ({ line, parts, length }: OpenValue): FileRecord => ({
  line,
  bytes: Buffer.concat(parts),
  problem: length > MAX_RECORD_BYTES ? TOO_LARGE : undefined,
});
