import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { packageFile } from '@trueup/process';
import { testWorker } from './test-worker';
import { environmentWith, type Outcome, TrueupProcess } from './trueup-process';

/** `apps/cli/e2e/command-runner.ts`, as `npm test` builds it. */
const RUNNER = packageFile('node_modules', '.cache', 'trueup', 'command-runner.js');

/**
 * Runs a command to its end in a process that has the command line loaded already. A test of the
 * process itself (its signals, its input, its end) needs a `TrueupProcess`. An abort kills it.
 */
export function runTrueup(
  args: string[],
  settings: Record<string, string>,
  cwd: string,
  signal?: AbortSignal,
): Promise<Outcome> {
  // The benchmark times whole processes.
  if (!testWorker) {
    const process = new TrueupProcess(args, settings, cwd);
    const kill = () => void process.stop('SIGKILL');
    signal?.addEventListener('abort', kill);
    return process.exited.finally(() => signal?.removeEventListener('abort', kill));
  }
  const env = environmentWith(settings);
  const idle = testWorker.idleCommandRunners;
  const runner = idle.pop() ?? fork(RUNNER, { env, execArgv: [], silent: true });
  const endMark = randomUUID();
  const printed = { stdout: '', stderr: '' };
  const kill = () => runner.kill('SIGKILL');
  signal?.addEventListener('abort', kill);
  keepWorkerAlive(runner, 'ref');

  return new Promise((resolve, reject) => {
    const finish = (outcome: Outcome) => {
      signal?.removeEventListener('abort', kill);
      runner.removeAllListeners('close').removeAllListeners('error');
      for (const output of [runner.stdout, runner.stderr]) output?.removeAllListeners('data');
      resolve(outcome);
    };
    for (const name of ['stdout', 'stderr'] as const) {
      runner[name]?.setEncoding('utf8').on('data', (text: string) => {
        printed[name] += text;
        const [stdout = '', code] = printed.stdout.split(endMark);
        const [stderr = '', sameCode] = printed.stderr.split(endMark);
        if (!code || !sameCode) return;
        keepWorkerAlive(runner, 'unref');
        idle.push(runner);
        finish({ code: Number(code), stdout, stderr });
      });
    }
    runner.on('close', (code) => finish({ code, ...printed })).on('error', reject);
    runner.send({ args, env, cwd, endMark });
  });
}

function keepWorkerAlive(runner: ChildProcess, method: 'ref' | 'unref'): void {
  const pipes = [runner.stdin, runner.stdout, runner.stderr] as Socket[];
  for (const handle of [runner, runner.channel, ...pipes]) handle?.[method]();
}
