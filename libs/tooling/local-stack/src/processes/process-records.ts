import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, writePrivateFile } from '../private-file';
import { endProcess } from './end-process';
import { isAlive, type ProcessIdentity } from './process-table';

const LEFTOVER_GRACE_MS = 2_000;

const recordsIn = (dir: string) => join(dir, 'pids');

export function recordProcess(dir: string, name: string, { pid, started }: ProcessIdentity): void {
  mkdirSync(recordsIn(dir), { recursive: true });
  writePrivateFile(join(recordsIn(dir), name), `${pid} ${started}\n`);
}

export function forgetProcess(dir: string, name: string): void {
  rmSync(join(recordsIn(dir), name), { force: true });
}

/** The pid of 'postgres', 'kafka', 'connect', 'registry' or a launched child, while it lives. */
export function findProcess(dir: string, name: string): number | undefined {
  const record = readRecord(dir, name);
  return record && isAlive(record) ? record.pid : undefined;
}

/** Ends what an earlier owner of `dir` left running. Only its present owner may call this. */
export async function endLeftovers(dir: string): Promise<void> {
  const names = existsSync(recordsIn(dir)) ? readdirSync(recordsIn(dir)) : [];
  await Promise.all(
    names.map(async (name) => {
      const record = readRecord(dir, name);
      // Postgres takes SIGINT as a fast shutdown, and the others as they take SIGTERM.
      if (record) await endProcess(record, 'SIGINT', LEFTOVER_GRACE_MS);
      forgetProcess(dir, name);
    }),
  );
}

function readRecord(dir: string, name: string): ProcessIdentity | undefined {
  const [pid, started] =
    readIfPresent(join(recordsIn(dir), name))
      ?.trim()
      .split(' ') ?? [];
  return started === undefined ? undefined : { pid: Number(pid), started };
}
