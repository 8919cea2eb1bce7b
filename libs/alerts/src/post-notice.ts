import { backoffMs, describeError, sendJson } from '@trueup/runtime';
import type { Notice } from './alert';
import type { Channel } from './channels';

export type Outcome =
  | { state: 'delivered' }
  | { state: 'refused'; error: string }
  | { state: 'pending'; error: string; retryInMs: number };

const LONGEST_WAIT_MS = 600_000;

/** One try. Rate limits, server errors and network faults earn another; other replies do not. */
export async function postNotice(
  channel: Channel,
  notice: Notice,
  attempt: number,
): Promise<Outcome> {
  const { url, body, headers } = channel.toPost(notice);
  const soon = backoffMs(attempt, 1_000, 60_000);
  try {
    const reply = await sendJson('POST', url, body, headers);
    if (reply.status < 300) return { state: 'delivered' };

    // The reply's body is left out: a receiver may echo the request, and with it our key.
    const error = `HTTP ${reply.status}`;
    const askedMs = Math.min(Number(reply.headers.get('retry-after')) * 1_000, LONGEST_WAIT_MS);
    if (reply.status === 429) {
      return {
        state: 'pending',
        error,
        retryInMs: askedMs || backoffMs(attempt, 15_000, LONGEST_WAIT_MS),
      };
    }
    if (reply.status === 408 || reply.status >= 500) {
      return { state: 'pending', error, retryInMs: askedMs || soon };
    }
    return { state: 'refused', error };
  } catch (error) {
    return { state: 'pending', error: describeError(error), retryInMs: soon };
  }
}
