import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, UserError } from '@trueup/errors';
import { escapeIdentifier, openDatabase, queryRows } from '@trueup/postgres';
import { LOOPBACK } from '../choose-ports';
import { endProcess } from '../processes/end-process';
import { findByCommandLine } from '../processes/process-table';
import type { Server } from '../processes/supervisor';
import { type Cluster, POSTGRES_ENV, SUPERUSER } from './prepare-cluster';

const INVALID_PASSWORD = '28P01';

const SETTINGS = {
  listen_addresses: LOOPBACK,
  unix_socket_directories: '',
  wal_level: 'logical',
  max_replication_slots: 100,
  max_wal_senders: 100,
  max_connections: 300,
  shared_buffers: '512MB',
  max_wal_size: '4GB',
  log_checkpoints: 'off',
};

export function postgresUrl({ password }: Cluster, port: number, database: string): string {
  return `postgres://${SUPERUSER}:${password}@${LOOPBACK}:${port}/${database}`;
}

/** The server counts as ready once it holds the given databases. */
export function postgresServer(
  cluster: Cluster,
  port: number,
  databases: string[],
  alterable: string[] = [],
): Server {
  const settings = Object.entries({ ...SETTINGS, port, cluster_name: clusterName(cluster) }).filter(
    ([name]) => !alterable.includes(name),
  );
  return {
    name: 'postgres',
    title: 'Postgres',
    command: join(cluster.binaries, 'postgres'),
    args: ['-D', cluster.data, ...settings.flatMap(([name, value]) => ['-c', `${name}=${value}`])],
    env: POSTGRES_ENV,
    cwd: cluster.home,
    account: cluster.account,
    // Its fast shutdown. On SIGTERM it would wait for every client to leave.
    stopSignal: 'SIGINT',
    afterExit: () => clearCrashRemains(cluster),
    probe: () => createDatabases(postgresUrl(cluster, port, 'postgres'), databases),
  };
}

/**
 * A busy backend outlives a killed postmaster, in a process group of its own, and keeps the next
 * one from starting. So does the lock file, if its pid is a zombie's or has been given out again.
 */
export async function clearCrashRemains(cluster: Cluster): Promise<void> {
  const title = `postgres: ${clusterName(cluster)}: `;
  const backends = findByCommandLine((commandLine) => commandLine.startsWith(title));
  await Promise.all(backends.map((backend) => endProcess(backend, 'SIGKILL', 0)));
  rmSync(join(cluster.data, 'postmaster.pid'), { force: true });
}

/** Postgres puts this in the command line of each backend, which tells ours from all others. */
function clusterName({ data }: Cluster): string {
  return `trueup-${createHash('sha256').update(data).digest('hex').slice(0, 16)}`;
}

async function createDatabases(url: string, names: string[]): Promise<void> {
  const db = openDatabase(url);
  try {
    const present = await queryRows<{ datname: string }>(db, 'SELECT datname FROM pg_database');
    for (const name of names) {
      if (present.some(({ datname }) => datname === name)) continue;
      await db.query(`CREATE DATABASE ${escapeIdentifier(name)}`);
    }
  } catch (error) {
    if (errorCode(error) !== INVALID_PASSWORD) throw error;
    throw new UserError(
      "Postgres refuses the password in the stack's postgres-password file.",
      "Put the right one there, or delete the stack's folder to start afresh.",
    );
  } finally {
    await db.end();
  }
}
