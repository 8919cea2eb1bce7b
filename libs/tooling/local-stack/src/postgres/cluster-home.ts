import { chmodSync, existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import { readlinkSync, symlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '@trueup/errors';
import { readIfPresent, writePrivateFile } from '../private-file';
import { type Account, canEnter, systemFolder } from './postgres-account';

/** Holds the path of the link that leads to this home. */
const ORIGIN_FILE = 'origin';

/**
 * The folder that holds the data folder: `dir/postgres`. Where the account cannot reach `dir`, that
 * is a link to a system folder, which a later start removes once the link is gone.
 */
export function clusterHome(dir: string, account: Account | undefined): string {
  const path = join(dir, 'postgres');
  if (!lstatSync(path, { throwIfNoEntry: false })) {
    if (account && !canEnter(account, dir)) {
      const home = mkdtempSync(join(systemFolder('clusters'), 'cluster-'));
      symlinkSync(home, path);
    } else {
      mkdirSync(path);
    }
  }
  const linked = linkTarget(path);
  if (linked !== undefined) adopt(linked, path, dir);
  chmodSync(path, 0o755);
  return linked ?? path;
}

export async function removeOrphanedHomes(): Promise<void> {
  const clusters = systemFolder('clusters');
  for (const home of readdirSync(clusters).map((name) => join(clusters, name))) {
    // A home with no origin yet is being made by another start.
    const origin = readIfPresent(join(home, ORIGIN_FILE));
    if (origin === undefined || linkTarget(origin) === home) continue;
    // The origin goes last, so that a removal which is cut short is taken up again.
    await rm(join(home, 'data'), { recursive: true, force: true, maxRetries: 3 });
    await rm(home, { recursive: true, force: true, maxRetries: 3 });
  }
}

function adopt(home: string, link: string, dir: string): void {
  const startAfresh = `Delete ${dir} to start afresh.`;
  if (!existsSync(home)) {
    throw new UserError(`The Postgres data of ${dir} was in ${home}, which is gone.`, startAfresh);
  }
  const origin = readIfPresent(join(home, ORIGIN_FILE));
  if (origin === link) return;
  if (origin !== undefined && linkTarget(origin) === home) {
    throw new UserError(`${dir} is a copy: its Postgres data belongs to ${origin}.`, startAfresh);
  }
  writePrivateFile(join(home, ORIGIN_FILE), link);
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}
