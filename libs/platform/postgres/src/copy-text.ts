export type Cell = string | number | bigint | boolean | null | undefined;

const [TAB, NEWLINE, BACKSLASH] = [9, 10, 92];
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const NEEDS_ESCAPE = /[\\\t\n\r]/;
const CHUNK_BYTES = 128 * 1024;
const MAX_BYTES_PER_CHAR = 3;
/** Up to here, a loop is faster than a call into Node. */
const SHORT_TEXT = 16;

/** The last cell of a column, and where its bytes lie. At first it is NaN, which equals nothing. */
interface Above {
  cell: Cell;
  start: number;
  end: number;
}

/** A chunk of COPY's text format. Most cells repeat the one above, whose bytes are used again. */
export class CopyText {
  private bytes = Buffer.allocUnsafe(CHUNK_BYTES);
  private length = 0;
  private column = 0;
  private readonly above: Above[] = [];

  get isFull(): boolean {
    return this.length >= CHUNK_BYTES - 1024;
  }

  get written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  addCell(cell: Cell): void {
    const above = (this.above[this.column++] ??= { cell: NaN, start: 0, end: 0 });
    if (above.cell === cell) {
      this.repeat(above);
    } else {
      above.cell = cell;
      above.start = this.length;
      if (cell === null || cell === undefined) this.addBytesOf('\\N');
      else if (typeof cell === 'boolean') this.addText(cell ? 't' : 'f');
      else this.addText(typeof cell === 'string' ? cell : cell.toString());
      above.end = this.length;
    }
    this.bytes[this.length++] = TAB;
  }

  endRow(): void {
    this.bytes[this.length - 1] = NEWLINE;
    this.column = 0;
  }

  private repeat({ start, end }: Above): void {
    const bytes = this.withRoom(end - start);
    let to = this.length;
    for (let from = start; from < end; from++) bytes[to++] = bytes[from] ?? 0;
    this.length = to;
  }

  private addText(text: string): void {
    if (text.length <= SHORT_TEXT && this.addIfPlain(text)) return;
    const escape = (char: string) => ESCAPES[char] ?? char;
    this.addBytesOf(NEEDS_ESCAPE.test(text) ? text.replace(/[\\\t\n\r]/g, escape) : text);
  }

  private addIfPlain(text: string): boolean {
    const [bytes, start] = [this.withRoom(text.length), this.length];
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 32 || code > 127 || code === BACKSLASH) return false;
      bytes[start + index] = code;
    }
    this.length += text.length;
    return true;
  }

  private addBytesOf(text: string): void {
    this.length += this.withRoom(text.length * MAX_BYTES_PER_CHAR).write(text, this.length);
  }

  /** Room for so many bytes, and the tab after them. */
  private withRoom(count: number): Buffer {
    const needed = this.length + count + 1;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], needed * 2);
    return this.bytes;
  }
}
