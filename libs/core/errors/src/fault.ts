import { UserError } from './user-error';

/** Something wrong with a set-up. `connector apply` refuses for it, and `doctor` lists it. */
export interface Fault {
  problem: string;
  advice: string;
  /** What the advice says to run in the source. */
  sql?: string;
}

export const describeFault = ({ problem, advice, sql }: Fault): string =>
  [problem, advice, ...(sql ? [sql] : [])].join('\n');

export function refuse(faults: Fault[]): void {
  if (faults.length > 0) throw new UserError(faults.map(describeFault).join('\n\n'));
}

/** A UserError gives its cause on its first line. Any other error is thrown on. */
export function faultOf(error: unknown): Fault {
  if (!(error instanceof UserError)) throw error;
  const [problem = '', ...advice] = error.message.split('\n');
  return { problem, advice: advice.join('\n') || 'Correct that, and try again.' };
}
