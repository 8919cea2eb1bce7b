import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, UserError } from '@trueup/errors';

// Not /var/tmp: anyone may plant a folder there, and old files in it get swept away.
const SYSTEM_FOLDER = '/var/lib/trueup-local-stack';

export interface Account {
  uid: number;
  gid: number;
}

/** Whom Postgres runs as, when that cannot be us: it refuses to run as root. */
export function postgresAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const idOfNobody = (flag: string) => {
    const { status, stdout } = spawnSync('id', [flag, 'nobody'], { encoding: 'utf8' });
    // `| 0` because spawn takes signed ids, and on macOS this one is -2.
    return status === 0 ? Number(stdout) | 0 : 65_534;
  };
  return { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
}

export function canEnter(account: Account, folder: string): boolean {
  return spawnSync('/bin/sh', ['-c', 'cd "$1"', 'sh', folder], account).status === 0;
}

/** A folder of root's that the account can reach, however private the checkout and home are. */
export function systemFolder(name: 'binaries' | 'clusters'): string {
  const folder = join(SYSTEM_FOLDER, name);
  try {
    mkdirSync(folder, { recursive: true });
    for (const ours of [SYSTEM_FOLDER, folder]) chmodSync(ours, 0o755);
  } catch (error) {
    throw new UserError(
      `As root, Postgres needs ${SYSTEM_FOLDER}: ${describeError(error)}.`,
      'Make that folder writable, or run as an ordinary user.',
    );
  }
  return folder;
}
