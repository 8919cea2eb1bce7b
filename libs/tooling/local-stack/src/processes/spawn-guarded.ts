import { spawn, type ChildProcess } from 'node:child_process';
import { closeSync } from 'node:fs';
import { describeError } from '@trueup/errors';
import { endProcess, killGroup } from './end-process';
import { LogFile } from './log-file';
import { forgetProcess, recordProcess } from './process-records';
import { identify } from './process-table';

export interface Program {
  /** Names its log file and its pid record. */
  name: string;
  command: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  cwd?: string;
  account?: { uid: number; gid: number } | undefined;
  stopSignal?: 'SIGTERM' | 'SIGINT';
}

export interface GuardedProcess {
  /** Never rejects. `how` completes the sentence "It ...". */
  ended: Promise<{ succeeded: boolean; how: string }>;
  end(graceMs: number): Promise<void>;
}

// `read` returns when our end of the pipe closes, which the kernel does however we die.
const WATCHDOG_SCRIPT = `
read -r _
kill -s "$2" "$1"; kill -s CONT "$1"
for _ in 1 2 3 4 5; do kill -s 0 "$1" || break; sleep 1; done
kill -s KILL -- "-$1"`;

/** Runs a program once, in a process group of its own, so that it cannot outlive this process. */
export function spawnGuarded(dir: string, program: Program): GuardedProcess {
  const { name, command, args, env, cwd, account, stopSignal = 'SIGTERM' } = program;
  const log = new LogFile(dir, name).open();
  let child: ChildProcess;
  try {
    child = spawn(command, args, {
      env,
      cwd,
      ...account,
      detached: true,
      stdio: ['ignore', log, log],
    });
  } finally {
    closeSync(log);
  }
  const exited = outcomeOf(child);
  const { pid } = child;
  if (pid === undefined) return { ended: exited, end: () => Promise.resolve() };

  const watchdog = spawn(
    '/bin/sh',
    ['-c', WATCHDOG_SCRIPT, 'trueup-watchdog', String(pid), stopSignal.replace('SIG', '')],
    { detached: true, stdio: ['pipe', 'ignore', 'ignore'] },
  );
  const watchdogExited = outcomeOf(watchdog);
  const ended = exited.then(async (outcome) => {
    killGroup(pid);
    watchdog.kill('SIGKILL');
    await watchdogExited;
    forgetProcess(dir, name);
    return outcome;
  });

  const identity = identify(pid);
  try {
    if (identity) recordProcess(dir, name, identity);
  } catch (error) {
    killGroup(pid);
    throw error;
  }
  return {
    ended,
    async end(graceMs) {
      if (identity) await endProcess(identity, stopSignal, graceMs);
      await ended;
    },
  };
}

function outcomeOf(child: ChildProcess): GuardedProcess['ended'] {
  return new Promise((resolve) => {
    child.on('error', (error) => {
      resolve({ succeeded: false, how: `could not be run (${describeError(error)})` });
    });
    child.on('exit', (code, signal) => {
      const how = code === null ? `was ended by ${String(signal)}` : `exited with code ${code}`;
      resolve({ succeeded: code === 0, how });
    });
  });
}
