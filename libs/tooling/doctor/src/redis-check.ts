import { connectRedis } from '@trueup/redis';
import type { Setup } from './setup';
import { unreachable } from './unreachable';
import { NotChecked, type Verdict } from './verdict';

const ANSWER_MS = 5_000;

export async function checkRedis({ context }: Setup): Promise<Verdict> {
  if (!context.env.optional('TRUEUP_REDIS_URL'))
    throw new NotChecked('TRUEUP_REDIS_URL is not set, so the schedule runs on the ledger');
  const redis = await connectRedis(context.env, ANSWER_MS, () => undefined).catch(
    unreachable('Redis', 'TRUEUP_REDIS_URL'),
  );
  redis.disconnect();
  return { summary: 'it takes the login' };
}
