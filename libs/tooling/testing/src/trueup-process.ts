import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { packageFile } from '@trueup/process';
import { eventually } from './eventually';

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Extra certificates are left out too: Node takes a fifth of a second to load them. */
export function environmentWith(settings: Record<string, string>): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.startsWith('TRUEUP_') && name !== 'NODE_EXTRA_CA_CERTS',
  );
  return { ...Object.fromEntries(inherited), ...settings };
}

/** The built `trueup` executable, running with just these settings. */
export class TrueupProcess {
  stdout = '';
  stderr = '';
  readonly exited: Promise<Outcome>;
  readonly child: ChildProcessWithoutNullStreams;

  constructor(args: string[], settings: Record<string, string>, cwd: string) {
    const env = environmentWith(settings);
    this.child = spawn(process.execPath, [packageFile('dist', 'cli.js'), ...args], {
      env,
      cwd,
    });
    this.child.stdout.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.child.stdin.on('error', () => undefined);
    this.exited = once(this.child, 'close').then(() => ({
      code: this.child.exitCode,
      stdout: this.stdout,
      stderr: this.stderr,
    }));
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Outcome> {
    this.child.kill(signal);
    return this.exited;
  }

  /** Asks a service's status port, whose number it has logged. */
  async get(path: string): Promise<{ status: number; body: string }> {
    const port = await eventually(() => {
      const logged = /"port":(\d+)/.exec(this.stdout)?.[1];
      if (logged === undefined)
        throw new Error(`No port was logged:\n${this.stdout}${this.stderr}`);
      return logged;
    });
    const response = await fetch(`http://127.0.0.1:${port}${path}`);
    return { status: response.status, body: await response.text() };
  }

  async ready(): Promise<void> {
    await eventually(async () => {
      const { status, body } = await this.get('/readyz');
      if (status !== 200) throw new Error(`Not ready: ${body}`);
    });
  }
}
