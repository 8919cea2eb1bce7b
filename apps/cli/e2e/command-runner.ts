import { on } from 'node:events';
import { Socket } from 'node:net';
import { describeFailure, EXIT_TROUBLE, runMain } from '@trueup/process';
import { sleep } from '@trueup/retry';
import { runCommand } from '../src/run-command';

// Runs the tests' commands one after another in one process, since loading the command line costs
// more than most commands do. `runTrueup` in @trueup/testing is the other end.

interface Request {
  args: string[];
  env: Record<string, string>;
  cwd: string;
  /** Written to both outputs once the command has ended, with the exit code after it. */
  endMark: string;
}

const sockets = new Set<Socket>();
// eslint-disable-next-line @typescript-eslint/unbound-method
const { connect } = Socket.prototype;
Socket.prototype.connect = function (this: Socket, ...args: unknown[]) {
  sockets.add(this);
  return Reflect.apply(connect, this, args) as Socket;
};

async function run({ args, env, cwd }: Request): Promise<number> {
  for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, env);
  process.chdir(cwd);
  process.exitCode = 0;
  try {
    await runCommand(args);
    return process.exitCode;
  } catch (error) {
    process.stderr.write(describeFailure(error));
    return EXIT_TROUBLE;
  }
}

/** Does what the end of a process does. False if the command has left work that would go on. */
async function release(): Promise<boolean> {
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.removeAllListeners(name);
  for (const socket of sockets) socket.destroy();
  sockets.clear();
  for (let tries = 0; tries < 5; tries++) {
    await sleep(2);
    await new Promise(setImmediate);
    const left = process.getActiveResourcesInfo();
    if (left.every((kind) => kind === 'PipeWrap' || kind === 'Immediate')) return true;
  }
  return false;
}

runMain(async () => {
  for await (const [request] of on(process, 'message') as AsyncIterable<[Request]>) {
    const code = await run(request);
    process.exitCode = code;
    if (!(await release())) return;
    for (const output of [process.stdout, process.stderr])
      output.write(request.endMark + String(code));
  }
});
process.on('disconnect', () => process.exit());
