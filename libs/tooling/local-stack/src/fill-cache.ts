import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { describeError, errorCode, UserError } from '@trueup/errors';
import { backoffMs, sleep } from '@trueup/retry';
import { type FolderClaim, tryClaimFolder } from './processes/folder-claim';

const DRAFT_PREFIX = 'draft-';

export function userCache(): string {
  const configured = process.env.XDG_CACHE_HOME ?? '';
  return join(isAbsolute(configured) ? configured : join(homedir(), '.cache'), 'trueup');
}

/**
 * Makes sure that the folder `entry` exists, and it only ever exists complete. Concurrent starts
 * take turns, because two Maven runs can also spoil each other's downloads.
 */
export async function fillCache(
  entry: string,
  signal: AbortSignal,
  fill: (draft: string) => Promise<void> | void,
): Promise<void> {
  if (existsSync(entry)) return;
  const cache = dirname(entry);
  const claim = await takeTurn(cache, signal);
  try {
    if (existsSync(entry)) return;
    const draft = mkdtempSync(join(cache, DRAFT_PREFIX));
    await fill(draft);
    renameSync(draft, entry);
  } finally {
    // Ours if it failed, and those of starts that were killed.
    for (const draft of readdirSync(cache).filter((name) => name.startsWith(DRAFT_PREFIX))) {
      rmSync(join(cache, draft), { recursive: true, force: true, maxRetries: 3 });
    }
    claim.release();
  }
}

async function takeTurn(cache: string, signal: AbortSignal): Promise<FolderClaim> {
  for (;;) {
    signal.throwIfAborted();
    try {
      mkdirSync(cache, { recursive: true });
      const claim = tryClaimFolder(cache);
      if ('release' in claim) return claim;
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      throw new UserError(
        `Cannot write to the cache in ${cache}: ${describeError(error)}.`,
        'Make it writable, or set XDG_CACHE_HOME to a folder that is.',
      );
    }
    await sleep(backoffMs(2), signal);
  }
}
