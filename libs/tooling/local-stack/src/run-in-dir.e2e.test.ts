import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { retry } from '@trueup/retry';
import { readEnvFile, writeEnvFile } from './env-file';
import { findProcess, recordProcess } from './processes/process-records';
import { identify } from './processes/process-table';
import type { Supervisor } from './processes/supervisor';
import { runInDir } from './run-in-dir';

const { signal } = new AbortController();
let dir: string;
beforeEach(() => (dir = mkdtempSync(join(tmpdir(), 'trueup stack '))));
afterEach(() => rmSync(dir, { recursive: true }));

const eventually = (check: () => void) => retry(async () => check(), { attempts: 12 });
const read = (name: string) => readFileSync(join(dir, name), 'utf8');
const neverReady = () => Promise.reject(new Error('not yet'));

function shell(name: string, script: string) {
  return {
    name,
    title: name,
    command: '/bin/sh',
    args: ['-c', script],
    env: process.env,
    cwd: dir,
  };
}

function start(fill: (supervisor: Supervisor) => unknown = () => undefined, abort = signal) {
  return runInDir(dir, abort, async (_, supervisor) => {
    await fill(supervisor);
    return {};
  });
}

function pidOf(name: string): number {
  const pid = findProcess(dir, name);
  if (pid === undefined) throw new Error(`${name} is not running`);
  return pid;
}

test('a killed child comes back, without the children of its last life', async () => {
  const script = 'sleep 600 & echo $! >> grandchildren; wait';
  const stack = await start((supervisor) => supervisor.launch(shell('child', script)));
  await eventually(() => expect(read('grandchildren')).toMatch(/^\d+\n$/));
  process.kill(pidOf('child'), 'SIGKILL');
  await eventually(() => expect(read('grandchildren')).toMatch(/^\d+\n\d+\n$/));
  expect(read('logs/child.log')).toContain('child was ended by SIGKILL');

  await stack.stop();
  const pids = read('grandchildren').trim().split('\n').map(Number);
  await eventually(() => expect(pids.map(identify)).toEqual([undefined, undefined]));
});

test('stops in reverse order, even a suspended child, and removes the env file', async () => {
  const script = (name: string) =>
    `trap 'echo ${name} >> order; exit' TERM; : > ${name}; sleep 600 & wait`;
  const stack = await start((supervisor) => {
    for (const name of ['first', 'second']) supervisor.launch(shell(name, script(name)));
  });
  await eventually(() => read('first') + read('second'));
  writeEnvFile(dir, { A: '1' });
  process.kill(pidOf('second'), 'SIGSTOP');

  await Promise.all([stack.stop(), stack.stop()]);
  expect(read('order')).toBe('second\nfirst\n');
  expect(readEnvFile(dir)).toBeUndefined();
});

test('a server that dies while starting shows its log', async () => {
  const server = { ...shell('broken', 'echo no disk; exit 3'), probe: neverReady };
  await expect(start((supervisor) => supervisor.serve(server, signal))).rejects.toThrow(
    /broken exited with code 3 while starting.*no disk.*logs\/broken\.log/s,
  );
});

test('an abort during start-up ends even a child that ignores SIGTERM', async () => {
  const abort = new AbortController();
  const server = { ...shell('deaf', "trap '' TERM; : > deaf; sleep 600"), probe: neverReady };
  const starting = start((supervisor) => supervisor.serve(server, abort.signal), abort.signal);
  await eventually(() => read('deaf'));
  const pid = pidOf('deaf');
  abort.abort(new Error('interrupted'));
  await expect(starting).rejects.toThrow('interrupted');
  expect(identify(pid)).toBeUndefined();
});

test('a start ends leftovers, but spares a stranger that has been given a recorded pid', async () => {
  const sleeper = () => spawn('sleep', ['600'], { detached: true, stdio: 'ignore' });
  const [leftover, stranger] = [sleeper(), sleeper()];
  const identity = identify(Number(leftover.pid));
  if (identity) recordProcess(dir, 'leftover', identity);
  recordProcess(dir, 'stranger', { pid: Number(stranger.pid), started: 'long-ago' });
  writeEnvFile(dir, { STALE: '1' });

  const stack = await start();
  expect(readEnvFile(dir)).toBeUndefined();
  expect(identify(Number(leftover.pid))).toBeUndefined();
  expect(identify(Number(stranger.pid))).toBeDefined();
  stranger.kill();
  await Promise.all([once(stranger, 'exit'), stack.stop()]);
});

test('a second start leaves a running stack alone, and waits for one that is stopping', async () => {
  const first = await start();
  writeEnvFile(dir, { A: '1' });
  await expect(start()).rejects.toThrow(`already running in ${dir} (process ${process.pid})`);
  expect(readEnvFile(dir)).toEqual({ A: '1' });

  const [, second] = await Promise.all([first.stop(), start()]);
  await second.stop();
});
