import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProcess, readEnvFile } from '@trueup/local-stack';
import { openDatabase } from '@trueup/postgres';
import { eventually, TrueupProcess } from '@trueup/testing';

const CHILDREN = [
  'postgres',
  'kafka',
  'connect',
  'projector',
  'aggregator',
  'reconciler',
  'api',
  'workload',
];
// Clear of a demo that the developer may have running.
const PORT_OFFSET = 1_500;

const cwd = mkdtempSync(join(tmpdir(), 'trueup dev '));
const dir = join(cwd, '.trueup');
let dev;

afterAll(async () => {
  await dev?.stop();
  rmSync(cwd, { recursive: true, force: true });
});

const trueup = (...args) =>
  new TrueupProcess(args, { TRUEUP_DEV_PORT_OFFSET: String(PORT_OFFSET) }, cwd);

async function start() {
  dev = trueup('dev');
  await eventually(
    () => expect(dev.stdout + dev.stderr).toMatch(/events? a second.*reconciliation: match/),
    200_000,
  );
  return CHILDREN.map((name) => findProcess(dir, name));
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function firstEntry() {
  const ledger = openDatabase(readEnvFile(dir).TRUEUP_DATABASE_URL);
  const { rows } = await ledger.query(
    'SELECT * FROM transaction_history ORDER BY entry_id LIMIT 1',
  );
  await ledger.end();
  return rows[0];
}

test('a taken port gets one message with the fix', async () => {
  const squatter = createServer().listen(17_432 + PORT_OFFSET, '127.0.0.1');
  await once(squatter, 'listening');
  const { code, stderr } = await trueup('dev').exited;
  squatter.close();

  expect(code).toBe(2);
  expect(stderr).toMatch(/18932.*TRUEUP_DEV_PORT_OFFSET/s);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('the demo runs, keeps its data through kill -9, catches drift, and leaves nothing on Ctrl-C', async () => {
  const first = await start();
  expect(first).toEqual(CHILDREN.map(() => expect.any(Number)));
  expect(dev.stdout).toMatch(/revenue today: .* balances: customer \d+/);
  expect(dev.stdout).not.toContain('\x1b');
  const consoleUrl = `http://127.0.0.1:${17_080 + PORT_OFFSET}`;
  expect(dev.stdout).toContain(`Open the console: ${consoleUrl}`);
  await eventually(async () => expect((await fetch(`${consoleUrl}/balances`)).status).toBe(200));
  const entry = await firstEntry();

  await dev.stop('SIGKILL');
  const second = await start();
  expect(first.filter(isAlive)).toEqual([]);
  expect(await firstEntry()).toEqual(entry);

  // Commands beside the stack find it by themselves.
  expect((await trueup('generate', '--drift').exited).code).toBe(0);
  expect(await trueup('reconcile').exited).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('billing.payments'),
  });
  expect((await trueup('reconcile', '--repair').exited).code).toBe(0);

  expect((await dev.stop('SIGINT')).code).toBe(0);
  expect(second.filter(isAlive)).toEqual([]);
  expect(readEnvFile(dir)).toBeUndefined();
}, 480_000);
