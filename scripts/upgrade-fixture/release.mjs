import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseEnv } from 'node:util';

const PATIENCE_MS = 600_000;

/** Repeats a check until it gives something. */
export async function until(check) {
  for (const untilMs = Date.now() + PATIENCE_MS; Date.now() < untilMs; await sleep(200)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for: ${check}`);
}

/** A release's built command, on a stack and a pager of its own. */
export class Release {
  env = {
    TRUEUP_PORT: '0',
    TRUEUP_LAKE_URL: 'lake',
    TRUEUP_PRIVACY_KEY: 'a made-up key for the upgrade test',
    TRUEUP_PAGERDUTY_ROUTING_KEY: 'made-up',
  };
  #processes = [];
  #pager = createServer((_, response) => response.writeHead(202).end('{}'));

  constructor(checkout, dir) {
    this.checkout = checkout;
    this.dir = dir;
  }

  /** The servers are new, so that any other Postgres is soon past the LSNs that the ledger holds. */
  async startStack() {
    await once(this.#pager.listen(0, '127.0.0.1'), 'listening');
    const stack = this.spawn(['dev', '--bare', '--dir', 'stack']);
    const envFile = join(this.dir, 'stack', 'env');
    await until(() => {
      if (stack.child.exitCode !== null) throw new Error(stack.stdout + stack.stderr);
      return existsSync(envFile);
    });
    Object.assign(this.env, parseEnv(readFileSync(envFile, 'utf8')), {
      TRUEUP_PAGERDUTY_URL: `http://127.0.0.1:${this.#pager.address().port}/v2/enqueue`,
    });
  }

  spawn(args, settings = this.env) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TRUEUP_'));
    const child = spawn(process.execPath, [join(this.checkout, 'dist', 'cli.js'), ...args], {
      cwd: this.dir,
      env: { ...Object.fromEntries(inherited), ...settings },
    });
    const exited = once(child, 'close');
    const stop = () => (child.kill(), exited);
    const running = { child, exited, stop, stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (running[stream] += text));
    this.#processes.push(running);
    return running;
  }

  /** Returns what the command printed. Exit code 1 is an answer too. */
  async trueup(command, settings) {
    console.log(`trueup ${command}`);
    const running = this.spawn(command.split(' '), settings);
    const [code] = await running.exited;
    if (code > 1) throw new Error(`trueup ${command} failed:\n${running.stderr}`);
    return running.stdout;
  }

  /** Runs every service, and waits until they have caught up. */
  async startServices() {
    const running = this.spawn(['run']);
    const port = await until(() => /"port":(\d+)/.exec(running.stdout)?.[1]);
    await this.trueup('wait');
    const get = async (path) => {
      const response = await fetch(`http://127.0.0.1:${port}${path}`);
      if (!response.ok) throw new Error(`GET ${path}: ${await response.text()}`);
      return response.text();
    };
    return { get, stop: running.stop };
  }

  async close() {
    for (const running of this.#processes.toReversed()) await running.stop();
    this.#pager.close();
  }
}
