import { spawnSync } from 'node:child_process';
import { findProcess } from '@trueup/local-stack';
import { sleep } from '@trueup/retry';
import { eventually } from './eventually';
import type { TestPipeline } from './test-pipeline';

/** A process that a chaos run may do harm to. */
export interface Victim {
  name: string;
  /** SIGKILL, and back again. */
  kill: () => Promise<void>;
  /** SIGSTOP, and SIGCONT after a while. */
  freeze: (ms: number) => Promise<void>;
}

function signalAll(pids: number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // A Postgres backend may end between being listed and being signalled.
    }
  }
}

function childrenOf(pid: number): number[] {
  const { stdout } = spawnSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' });
  return stdout.split('\n').filter(Boolean).map(Number);
}

async function freeze(pid: number, ms: number): Promise<void> {
  signalAll([pid], 'SIGSTOP');
  const children = childrenOf(pid);
  signalAll(children, 'SIGSTOP');
  await sleep(ms);
  signalAll([pid, ...children], 'SIGCONT');
}

/** A server that the local stack in `dir` starts again by itself. */
export function serverVictim(name: string, dir: string, server: string): Victim {
  const livePid = (other?: number) =>
    eventually(() => {
      const pid = findProcess(dir, server);
      if (pid === undefined || pid === other) throw new Error(`${name} is not back`);
      return pid;
    });
  return {
    name,
    kill: async () => {
      const pid = await livePid();
      signalAll([pid, ...childrenOf(pid)], 'SIGKILL');
      await livePid(pid);
    },
    freeze: async (ms) => freeze(await livePid(), ms),
  };
}

/** One of our services. It must never have ended by itself when its turn comes. */
export function serviceVictim(
  name: string,
  pipeline: TestPipeline,
  service: string,
): Victim & { ready: () => Promise<void> } {
  let running = pipeline.spawn('run', service);
  const livePid = () => {
    const { exitCode, pid } = running.child;
    if (exitCode === null && pid !== undefined) return pid;
    throw new Error(`${name} ended by itself:\n${running.stdout.slice(-2_000)}${running.stderr}`);
  };
  return {
    name,
    kill: async () => {
      signalAll([livePid()], 'SIGKILL');
      await running.exited;
      running = pipeline.spawn('run', service);
    },
    freeze: (ms) => freeze(livePid(), ms),
    ready: () => {
      livePid();
      return running.ready();
    },
  };
}
