import { describeError, errorCode } from '@trueup/errors';

/** Connection faults, conflicts, shutdowns, too many connections and lock timeouts. */
const SQLSTATES = /^(08...|40...|57P0[1-3]|53300|55P03)$/;
const SYSTEM_ERRORS = /^E[A-Z_]+$/;
/** The driver gives its own connection errors no code. */
const DRIVER_MESSAGES = /connection terminated|connection error|timeout/i;

/** Whether waiting can cure the error. A dropped table or a refused row must end the run. */
export function isTransient(error: unknown): boolean {
  const code = errorCode(error);
  if (code === undefined) return DRIVER_MESSAGES.test(describeError(error));
  return SQLSTATES.test(code) || SYSTEM_ERRORS.test(code);
}
