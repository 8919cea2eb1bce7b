import { describeError } from '@trueup/errors';

/** The exit code for "could not do it". 1 is kept for "did it, and the answer is no". */
export const EXIT_TROUBLE = 2;

const BUGS = [TypeError, RangeError, ReferenceError, SyntaxError];

/** Runs a program and ends the process. Only a bug of ours gets a stack trace. */
export function runMain(main: () => Promise<unknown>): void {
  const exit = (code: number | string | undefined) =>
    process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
  const fail = (error: unknown) => {
    const isBug = BUGS.some((kind) => error instanceof kind) && !(error as Error).cause;
    process.stderr.write(`trueup: ${describeError(isBug ? (error as Error).stack : error)}\n`);
    exit(EXIT_TROUBLE);
  };
  // A reader such as `head` has seen enough.
  process.stdout.on('error', () => process.exit(process.exitCode));
  process.on('uncaughtException', fail);
  main().then(() => exit(process.exitCode), fail);
}
