import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { pickFreePort } from '@trueup/local-stack';
import { eventually } from './eventually';

/** A real server from the machine's own packages, on a loopback port that it keeps over restarts. */
export class Neighbour {
  private child?: ChildProcess;

  private constructor(
    readonly port: number,
    private readonly program: string,
    private readonly args: string[],
  ) {}

  static async start(program: string, args: (port: number) => string[]): Promise<Neighbour> {
    const port = await pickFreePort();
    const neighbour = new Neighbour(port, program, args(port));
    await neighbour.start();
    return neighbour;
  }

  async start(): Promise<void> {
    this.child = spawn(this.program, this.args, { stdio: 'ignore' });
    await once(this.child, 'spawn').catch((cause: unknown) => {
      throw new Error(`These tests need ${this.program} on the PATH.`, { cause });
    });
    await eventually(async () => {
      const socket = connect(this.port, '127.0.0.1');
      await once(socket, 'connect').finally(() => socket.destroy());
    });
  }

  async kill(): Promise<void> {
    if (this.child?.kill('SIGKILL')) await once(this.child, 'exit');
  }
}
