import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent } from '../private-file';
import { identify, isAlive } from './process-table';

const LEAVING = 'leaving';

export interface FolderClaim {
  /** Tells rivals that the wait will be short. */
  announceLeaving(): void;
  release(): void;
}

export interface Rival {
  rivalPid: number;
  isLeaving: boolean;
}

/**
 * One try at sole use of a folder. Each contender files a claim, then withdraws it on seeing
 * another that lives. Unlike with a lock file, nobody has to take over from the dead, which races.
 */
export function tryClaimFolder(folder: string): FolderClaim | Rival {
  const claims = join(folder, 'owners');
  mkdirSync(claims, { recursive: true });
  const own = [process.pid, identify(process.pid)?.started, randomUUID()].join('+');
  const release = () => rmSync(join(claims, own), { force: true });
  writeFileSync(join(claims, own), '');

  for (const other of readdirSync(claims).filter((entry) => entry !== own)) {
    const [pid, started = ''] = other.split('+');
    if (isAlive({ pid: Number(pid), started })) {
      release();
      return { rivalPid: Number(pid), isLeaving: readIfPresent(join(claims, other)) === LEAVING };
    }
    rmSync(join(claims, other), { force: true });
  }

  const announceLeaving = () => {
    try {
      writeFileSync(join(claims, own), LEAVING);
    } catch {
      // The stop must go on, even if the folder was deleted or the disk is full.
    }
  };
  return { announceLeaving, release };
}
