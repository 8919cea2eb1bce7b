import { appendFileSync, copyFileSync, mkdirSync, openSync } from 'node:fs';
import { statSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { UserError } from '@trueup/errors';
import { readIfPresent } from '../private-file';

const LARGEST_LOG_BYTES = 16 * 1024 * 1024;
const TAIL_LINES = 15;
const LONGEST_LINE_CHARS = 400;

/** `dir/logs/<name>.log`. Children write to it directly, so they never block on a busy parent. */
export class LogFile {
  readonly path: string;

  constructor(dir: string, name: string) {
    this.path = join(dir, 'logs', `${name}.log`);
  }

  open(): number {
    mkdirSync(dirname(this.path), { recursive: true });
    return openSync(this.path, 'a', 0o600);
  }

  note(text: string): void {
    try {
      appendFileSync(this.path, `${new Date().toISOString()} [trueup] ${text}\n`, { mode: 0o600 });
    } catch {
      // A full disk or a deleted folder must not end the supervision.
    }
  }

  /** Keeps one older part. It copies and truncates, because the child holds the file open. */
  rotateIfLarge(): void {
    try {
      if (statSync(this.path).size < LARGEST_LOG_BYTES) return;
      copyFileSync(this.path, `${this.path}.1`);
      truncateSync(this.path);
    } catch {
      // As in `note`.
    }
  }

  /** An error that shows how the log ends, less its stack frames, and where the rest is. */
  explain(problem: string, advice?: string): UserError {
    const tail = stripVTControlCharacters(readIfPresent(this.path) ?? '')
      .split('\n')
      .filter((line) => line.trim() !== '' && !/^\s+(at |\.\.\. \d+ )/.test(line))
      .slice(-TAIL_LINES)
      .map((line) => `  ${line.slice(0, LONGEST_LINE_CHARS)}`);
    const lines = [`${problem} Its log ends:`, ...tail, `The whole log is ${this.path}`];
    return new UserError(lines.join('\n'), advice);
  }
}
