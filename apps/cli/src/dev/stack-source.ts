import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@trueup/errors';

// A stack's ledger and topics hold one source's rows. This file in its folder says whose.
const FILE = 'source-identity';

/** Refuses a folder that has served anything else. `source` is undefined for the stack's own. */
export function requireSameSource(dir: string, source: string | undefined): void {
  const earlier = recordedSource(dir);
  const isFresh = earlier === undefined && !existsSync(join(dir, 'postgres'));
  if (isFresh || earlier === source) return;
  throw new UserError(
    `The stack in ${dir} holds the books of ${earlier ?? 'the demo, or of a bare stack'}.`,
    `Choose another folder with --dir, or delete that one${earlier ? ' and drop its replication slot' : ''}.`,
  );
}

export function recordedSource(dir: string): string | undefined {
  const path = join(dir, FILE);
  return existsSync(path) ? readFileSync(path, 'utf8').trim() : undefined;
}

export function recordSource(dir: string, source: string): void {
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, FILE), `${source}\n`);
}
