import { once } from 'node:events';
import { isIP } from 'node:net';
import { type Environment, redisTls } from '@trueup/config';
import { certificateAdvice, describeError } from '@trueup/errors';
import { withDeadline } from '@trueup/retry';
import type { Redis } from 'ioredis';

/** Resolves once logged in. Left to itself, ioredis would try a wrong password for ever in silence. */
export async function connectRedis(
  env: Environment,
  deadlineMs: number,
  onError: (error: unknown) => void,
): Promise<Redis> {
  const { Redis } = await import('ioredis');
  const url = env.required('TRUEUP_REDIS_URL');
  const tls = redisTls(env);
  // Hosted servers share an address, and choose their certificate by this name.
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  const servername = isIP(host) ? undefined : host;
  const redis = new Redis(url, { maxRetriesPerRequest: null, tls: tls && { ...tls, servername } });
  try {
    await withDeadline(deadlineMs, 'It', once(redis.on('error', onError), 'ready'));
    return redis;
  } catch (cause) {
    redis.disconnect();
    const advice = /WRONGPASS|NOAUTH/.test(describeError(cause))
      ? 'Check the user and password in TRUEUP_REDIS_URL'
      : certificateAdvice(cause, {
          ca: 'TRUEUP_REDIS_TLS_CA_FILE',
          client: 'TRUEUP_REDIS_TLS_CERT_FILE and TRUEUP_REDIS_TLS_KEY_FILE',
        });
    throw advice ? new Error(advice, { cause }) : cause;
  }
}
