import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import pg from 'pg';
import { root } from './bundle-options.mjs';

// In a virtual machine, a JVM spends much of its time looking up small memory pages.
const HUGE_PAGES = process.platform === 'linux' ? '-XX:+UseTransparentHugePages' : '';
// A JVM that lives for minutes never earns back what its optimising compiler and its checks cost.
const JAVA_OPTIONS = `${HUGE_PAGES} -XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote`;

/** Starts a bare stack for the tests, unless TRUEUP_TEST_STACK names the folder of a running one. */
export default async function testStackUp() {
  const running = process.env.TRUEUP_TEST_STACK;
  // A developer's own settings, a pager's key above all, must not reach the tests.
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('TRUEUP_')) delete process.env[name];
  }
  // Debezium does need that compiler for the public data's half a million rows.
  const hasData = process.env.TEST_KIND?.includes('data');
  const env = { ...process.env, JDK_JAVA_OPTIONS: hasData ? HUGE_PAGES : JAVA_OPTIONS };
  // For the stacks that tests start.
  process.env.JDK_JAVA_OPTIONS = JAVA_OPTIONS;

  const dir = running ?? mkdtempSync(join(tmpdir(), 'trueup-test-'));
  if (!running) {
    const command = [join(root, 'dist/cli.js'), 'dev', '--bare', '--avro', '--dir', dir];
    const stack = spawn(process.execPath, command, {
      env,
      stdio: ['ignore', 'inherit', 'inherit'],
    });
    process.on('exit', () => stack.kill());
    globalThis.testStack = { stack, dir };
    while (!existsSync(join(dir, 'env'))) {
      if (stack.exitCode !== null) throw new Error('The test stack did not start. See above.');
      await sleep(200);
    }
  }
  Object.assign(process.env, parseEnv(readFileSync(join(dir, 'env'), 'utf8')), {
    TRUEUP_TEST_STACK: dir,
  });
  if (!running) await skipDiskSyncs(process.env.TRUEUP_SOURCE_URL);
}

/** The stack's data is thrown away afterwards, so it need not survive a crash. */
async function skipDiskSyncs(connectionString) {
  const server = new pg.Client({ connectionString });
  await server.connect();
  await server.query('ALTER SYSTEM SET fsync = off');
  await server.query('ALTER SYSTEM SET full_page_writes = off');
  await server.query('SELECT pg_reload_conf()');
  await server.end();
}
