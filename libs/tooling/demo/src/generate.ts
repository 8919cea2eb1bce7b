import type { Database } from '@trueup/postgres';
import { retry } from '@trueup/retry';
import { backfill } from './backfill';
import { checkGenerateOptions, type GenerateOptions } from './generate-options';
import { liveTraffic } from './live-traffic';
import { isTransient } from './sql/is-transient';
import { requireBillingSchema } from './sql/require-billing-schema';

/** A source that has never answered is more likely a wrong address than an outage. */
const FIRST_CONTACT_ATTEMPTS = 6;

/** Fills empty tables with history, then writes live traffic. Returns the row changes of both. */
export async function generate(
  source: Database,
  options: GenerateOptions,
): Promise<{ changes: number }> {
  checkGenerateOptions(options);
  const { signal } = options;
  let changes = 0;
  const count = (committed: number) => {
    changes += committed;
    options.onProgress?.(changes);
  };

  try {
    const policy = { attempts: FIRST_CONTACT_ATTEMPTS, when: isTransient, signal };
    await retry(() => requireBillingSchema(source), policy);
    count(await backfill(source, options));
    for await (const committed of liveTraffic(source, options)) count(committed);
  } catch (error) {
    // An abort surfaces as whatever it cut short, such as the outage that was being waited out.
    if (!signal?.aborted) throw error;
  }
  return { changes };
}
