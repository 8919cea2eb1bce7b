import { describeError } from '@trueup/errors';
import { withDeadline } from '@trueup/retry';

const ANSWER_MS = 8_000;

/** What could be learnt of one part of the pipeline. Only a part that answered has facts. */
export type Part<Facts> =
  | ({ state: 'ok' | 'problem'; problem: string | null } & Facts)
  | { state: 'unavailable'; problem: string }
  | { state: 'not_configured'; problem: null };

export type Reading<Facts> = Facts & { problem?: string };

/** `read` gives undefined for a part that this pipeline does without. */
export async function readPart<Facts>(
  neighbour: string,
  read: () => Promise<Reading<Facts> | undefined>,
): Promise<Part<Facts>> {
  try {
    const reading = await withDeadline(ANSWER_MS, 'It', read());
    if (!reading) return { state: 'not_configured', problem: null };
    const { problem = null } = reading;
    return { state: problem === null ? 'ok' : 'problem', ...reading, problem };
  } catch (error) {
    const cause = describeError(error).replaceAll('\n', ' ');
    return { state: 'unavailable', problem: `${neighbour}: ${cause}` };
  }
}
