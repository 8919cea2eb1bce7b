import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { type FileHandle, open, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { describeError, errorCode, UserError } from '@trueup/errors';
import type { TextFile } from '@trueup/file-formats';

const MAX_FILES = 100_000;
const DATA_FILE = /\.(csv|tsv|tab|txt|json|ndjson|jsonl)(\.gz)?$/i;
const PIECE_BYTES = 64 * 1024;

/** A file that gives the same bytes each time that it is read. */
export interface InputFile extends TextFile {
  path: string;
  bytes: () => AsyncIterable<Buffer>;
  sha256: string;
  /** A text file in a folder, which may be a note and no table. */
  mayBeNote?: boolean;
}

/** The files of one command, in the order in which they apply. */
export class FileList {
  readonly files: InputFile[] = [];
  /** What folders hold besides. */
  readonly skipped: string[] = [];
  private readonly copies: FileHandle[] = [];

  async add(name: string): Promise<void> {
    try {
      const found = name === '-' ? undefined : await stat(name);
      if (found?.isDirectory()) await this.addFolder(name);
      else if (found?.isFile()) await this.addFile(name, false);
      else await this.addPipe(name);
    } catch (error) {
      if (error instanceof UserError) throw error;
      const cause = errorCode(error) === 'ENOENT' ? 'there is no such file' : describeError(error);
      throw new UserError(
        `Cannot read ${name}: ${cause}.`,
        'Name files or folders, or - for standard input.',
      );
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.copies.map((copy) => copy.close()));
  }

  private async addFolder(folder: string): Promise<void> {
    const isHidden = (name: string) => name.split(sep).some((part) => /^(\.|__MACOSX)/.test(part));
    const names = (await readdir(folder, { recursive: true })).filter((name) => !isHidden(name));
    if (names.length > MAX_FILES)
      throw new UserError(`${folder} has over ${MAX_FILES} files.`, 'Import it in parts.');

    const before = this.files.length;
    for (const name of names.sort(new Intl.Collator('en', { numeric: true }).compare)) {
      const path = join(folder, name);
      if (!(await stat(path)).isFile()) continue;
      if (DATA_FILE.test(name)) await this.addFile(path, /\.txt$/i.test(name));
      else this.skipped.push(path);
    }
    if (this.files.length === before)
      throw new UserError(`${folder} has no CSV or JSON file.`, 'Name the files themselves.');
  }

  private async addFile(name: string, mayBeNote: boolean): Promise<void> {
    const first = await stat(name);
    async function* bytes() {
      const { size, mtimeMs } = await stat(name);
      if (size !== first.size || mtimeMs !== first.mtimeMs)
        throw new UserError(`${name} changed while it was read.`, 'Import it once it is whole.');
      if (size > 0) yield* createReadStream(name, { end: size - 1 }) as AsyncIterable<Buffer>;
    }
    this.files.push({ name, path: resolve(name), bytes, mayBeNote, sha256: await digest(bytes()) });
  }

  /** A pipe can be read only once. Its copy has no name, so not even a kill leaves it behind. */
  private async addPipe(given: string): Promise<void> {
    const path = join(tmpdir(), `trueup-import-${randomUUID()}`);
    const copy = await open(path, 'wx+', 0o600);
    this.copies.push(copy);
    await rm(path);
    await writeFile(copy, given === '-' ? process.stdin : createReadStream(given));
    async function* bytes() {
      for (let position = 0; ;) {
        const { buffer, bytesRead } = await copy.read(Buffer.alloc(PIECE_BYTES), { position });
        if (bytesRead === 0) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    }
    const name = given === '-' ? 'stdin' : given;
    this.files.push({ name, path: name, bytes, sha256: await digest(bytes()) });
  }
}

async function digest(bytes: AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of bytes) hash.update(piece);
  return hash.digest('hex');
}
