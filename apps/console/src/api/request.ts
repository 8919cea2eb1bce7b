import type { Problem } from '@trueup/api';
import { StoredText } from './stored-text';

/** Longer than the API's own limits, so this ends only a request that will never be answered. */
const READ_TIMEOUT_MS = 90_000;
const NO_ANSWER = 'TrueUp is not answering. Check that its api service is running.';

/** Kept for this tab alone, and sent only as a header. */
export const token = new StoredText('sessionStorage', 'trueup.token');

export class ApiError extends Error {
  constructor(
    /** 0 if there was no answer. */
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }

  /** Whether the same request may succeed later. */
  get isPassing(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/** Paths are relative to the page, so a proxy may serve TrueUp under any prefix. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  const secret = token.get();
  if (secret !== null) headers.set('authorization', `Bearer ${secret}`);
  const response = await fetch(`.${path}`, { ...init, headers }).catch(() => {
    throw new ApiError(0, NO_ANSWER);
  });
  if (response.ok) return response;
  const problem = (await response.json().catch(() => null)) as Partial<Problem> | null;
  throw new ApiError(response.status, problem?.detail ?? `The answer was HTTP ${response.status}.`);
}

export async function get<Answer>(path: string): Promise<Answer> {
  const response = await request(path, { signal: AbortSignal.timeout(READ_TIMEOUT_MS) });
  return (await response.json()) as Answer;
}

export async function post<Answer>(path: string, body: object): Promise<Answer> {
  const headers = { 'content-type': 'application/json' };
  const response = await request(path, { method: 'POST', headers, body: JSON.stringify(body) });
  return (await response.json()) as Answer;
}
