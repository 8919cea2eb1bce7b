import { createInterface } from 'node:readline/promises';
import { UserError } from '@trueup/errors';
import type { Question } from '@trueup/init';
import { escapeControls } from '@trueup/text';
import { warn } from './output';

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

/** Asks on the terminal until the answer is one. Enter alone takes the suggestion. */
export async function ask({
  text,
  suggested,
  expected,
  read,
}: Omit<Question, 'id'>): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new AbortController();
  terminal.once('close', () => closed.abort());
  warn(`\n${text}\nGive ${expected}.`);
  try {
    for (;;) {
      const typed = await terminal.question(`[${escapeControls(suggested)}] `, {
        signal: closed.signal,
      });
      const answer = typed.trim() === '' ? suggested : read(typed.trim());
      if (answer !== undefined) return answer;
      warn(`Give ${expected}.`);
    }
  } catch {
    throw new UserError('Stopped at a question, with nothing changed.');
  } finally {
    terminal.close();
  }
}
