export type Cell = string | number | bigint | boolean | null | undefined;

const [TAB, NEWLINE, BACKSLASH] = [9, 10, 92];
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const INITIAL_BYTES = 64 * 1024;
const MAX_BYTES_PER_CHAR = 3;

/** Rows in COPY's text format. Writing bytes as we go is several times faster than joining strings. */
export class CopyText {
  private bytes = Buffer.allocUnsafe(INITIAL_BYTES);
  private length = 0;

  get isFull(): boolean {
    return this.length >= INITIAL_BYTES - 1024;
  }

  addCell(cell: Cell): void {
    if (cell === null || cell === undefined) this.addText('\\N', true);
    else if (typeof cell === 'boolean') this.addText(cell ? 't' : 'f', true);
    else this.addText(typeof cell === 'string' ? cell : cell.toString(), false);
    this.bytes[this.length++] = TAB;
  }

  endRow(): void {
    this.bytes[this.length - 1] = NEWLINE;
  }

  take(): Buffer {
    const written = this.bytes.subarray(0, this.length);
    this.bytes = Buffer.allocUnsafe(INITIAL_BYTES);
    this.length = 0;
    return written;
  }

  private addText(text: string, isEscaped: boolean): void {
    const needed = this.length + text.length * MAX_BYTES_PER_CHAR + 1;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], needed * 2);
    const { bytes, length } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (!isEscaped && (code < 32 || code > 127 || code === BACKSLASH)) {
        const escaped = text.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char] ?? char);
        this.length += bytes.write(escaped, length);
        return;
      }
      bytes[length + index] = code;
    }
    this.length += text.length;
  }
}
