import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, writePrivateFile } from '../private-file';
import { runToEnd } from '../processes/run-to-end';
import { clusterHome, removeOrphanedHomes } from './cluster-home';
import { findInstalled } from './find-installed';
import { installBinaries } from './install-binaries';
import { type Account, postgresAccount } from './postgres-account';

export const SUPERUSER = 'trueup';
/** None of the user's PG* variables or locale may reach the server. */
export const POSTGRES_ENV = { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' };

export interface Cluster {
  binaries: string;
  home: string;
  data: string;
  password: string;
  account: Account | undefined;
}

/** Says where a cluster's parts are, and makes all but its data. */
export async function locateCluster(dir: string, signal: AbortSignal): Promise<Cluster> {
  const account = postgresAccount();
  const binaries =
    findInstalled(account, process.env.PATH) ?? (await installBinaries(account, signal));
  const home = clusterHome(dir, account);
  if (account) await removeOrphanedHomes();
  return { binaries, home, data: join(home, 'data'), password: passwordOf(dir), account };
}

/** Runs initdb unless it has been run. The data folder appears only once it is complete. */
export async function prepareCluster(
  dir: string,
  { binaries, home, data, password, account }: Cluster,
  signal: AbortSignal,
): Promise<void> {
  if (existsSync(data)) return;
  const draft = join(home, 'draft');
  const passwordFile = join(home, 'initial-password');
  rmSync(draft, { recursive: true, force: true, maxRetries: 3 });
  mkdirSync(draft, { mode: 0o700 });
  writePrivateFile(passwordFile, password);
  if (account) for (const path of [draft, passwordFile]) chownSync(path, account.uid, account.gid);

  const args = [
    `--pgdata=${draft}`,
    `--username=${SUPERUSER}`,
    `--pwfile=${passwordFile}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
  ];
  const program = {
    command: join(binaries, 'initdb'),
    args,
    env: POSTGRES_ENV,
    cwd: home,
    account,
  };
  try {
    await runToEnd(dir, { ...program, name: 'initdb', title: "Postgres's initdb" }, signal);
  } finally {
    rmSync(passwordFile, { force: true });
  }
  renameSync(draft, data);
}

function passwordOf(dir: string): string {
  const path = join(dir, 'postgres-password');
  const stored = readIfPresent(path)?.trim();
  if (stored) return stored;
  const password = randomBytes(18).toString('hex');
  writePrivateFile(path, password);
  return password;
}
