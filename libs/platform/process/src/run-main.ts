import { describeError } from '@trueup/errors';

/** The exit code for "could not do it". 1 is kept for "did it, and the answer is no". */
export const EXIT_TROUBLE = 2;

const BUGS = [TypeError, RangeError, ReferenceError, SyntaxError];

/** What a program that failed prints. Only a bug of ours gets a stack trace. */
export function describeFailure(error: unknown): string {
  const isBug = BUGS.some((kind) => error instanceof kind) && !(error as Error).cause;
  return `trueup: ${describeError(isBug ? (error as Error).stack : error)}\n`;
}

/** Runs a program and ends the process. */
export function runMain(main: () => Promise<unknown>): void {
  const exit = (code: number | string | undefined) =>
    process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
  const fail = (error: unknown) => {
    process.stderr.write(describeFailure(error));
    exit(EXIT_TROUBLE);
  };
  // A reader such as `head` has seen enough.
  process.stdout.on('error', () => process.exit(process.exitCode));
  process.on('uncaughtException', fail);
  main().then(() => exit(process.exitCode), fail);
}
