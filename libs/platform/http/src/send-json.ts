import { certificateAdvice } from '@trueup/errors';

const TIMEOUT_MS = 15_000;

export interface Reply {
  status: number;
  headers: Headers;
  body: string;
}

/** One HTTP request. A user and password in the URL go as basic auth, which `fetch` will not do. */
export async function sendJson(
  method: string,
  address: string,
  body?: string,
  headers: Record<string, string> = {},
): Promise<Reply> {
  const url = new URL(address);
  const login = decodeURIComponent(`${url.username}:${url.password}`);
  url.username = url.password = '';
  const response = await fetch(url, {
    method,
    body,
    headers: {
      'content-type': 'application/json',
      ...(login === ':' ? {} : { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
      ...headers,
    },
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((cause: unknown) => {
    const advice = certificateAdvice(cause, { ca: 'NODE_EXTRA_CA_CERTS' });
    throw advice ? new Error(advice, { cause }) : cause;
  });
  return { status: response.status, headers: response.headers, body: await response.text() };
}
