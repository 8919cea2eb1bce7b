import { describeError } from '@trueup/errors';
import { sendJson } from '@trueup/http';
import { backoffMs } from '@trueup/retry';
import type { Notice } from './alert';
import type { Channel } from './channels';

export type Outcome =
  | { state: 'delivered' }
  | { state: 'refused'; error: string }
  | { state: 'pending'; error: string; retryInMs: number };

const LONGEST_WAIT_MS = 600_000;

/** The header holds seconds or a date. Zero where it asks for no wait. */
function retryAfterMs(header: string): number {
  const ms = /^\d+$/.test(header) ? Number(header) * 1_000 : Date.parse(header) - Date.now();
  return ms > 0 ? Math.min(ms, LONGEST_WAIT_MS) : 0;
}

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
    const askedMs = retryAfterMs(reply.headers.get('retry-after') ?? '');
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
