import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fetchParts, isFetched, partsOf } from '@trueup/local-stack';
import { packageFile } from '@trueup/process';
import { signal } from '../stack';

const FLAGS = ['-Xms2g', '-Xmx2g', '-XX:+UseParallelGC', '-Duser.timezone=UTC'];

/** The folder of the peers' jars, which Maven fetches once. */
export async function peerJars(): Promise<string> {
  const parts = partsOf('peers', packageFile('bench', 'peers', 'pom.xml'), 'the peers');
  if (!isFetched(parts)) {
    const logs = mkdtempSync(join(tmpdir(), 'trueup-peers-'));
    await fetchParts(logs, parts, signal);
    rmSync(logs, { recursive: true });
  }
  return parts.folder;
}

/** A peer's JVM, with a folder of its own. */
export class PeerJvm {
  readonly folder = mkdtempSync(join(tmpdir(), 'trueup-peer-'));
  private child?: ChildProcess;

  start(args: string[]): void {
    const log = openSync(join(this.folder, 'log'), 'w');
    const flags = [...FLAGS, `-Djava.io.tmpdir=${this.folder}`];
    const child = spawn('java', [...flags, ...args], {
      cwd: this.folder,
      stdio: ['ignore', log, log],
    });
    process.once('exit', () => child.kill('SIGKILL'));
    this.child = child;
  }

  get pids(): number[] {
    return this.child?.pid ? [this.child.pid] : [];
  }

  get output(): string {
    return readFileSync(join(this.folder, 'log'), 'utf8');
  }

  get hasExited(): boolean {
    return this.child?.exitCode !== null;
  }

  async stop(): Promise<void> {
    if (this.child?.kill('SIGKILL')) await once(this.child, 'exit');
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export function jdbcAddress(databaseUrl: string): Record<'url' | 'username' | 'password', string> {
  const { host, pathname, username, password } = new URL(databaseUrl);
  const url = `jdbc:postgresql://${host}${pathname}?reWriteBatchedInserts=true&stringtype=unspecified`;
  return { url, username, password };
}
