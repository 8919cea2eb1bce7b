import { userInfo } from 'node:os';
import type { Delivery } from '@trueup/alerts';
import { Environment } from '@trueup/config';
import { describeError, UserError } from '@trueup/errors';
import { Context } from '@trueup/host';
import { createLogger } from '@trueup/process';
import { sourceOf } from '@trueup/source-postgres';
import { requireCurrentSchema } from '@trueup/store';
import { warn } from './output';

const DELIVERY_MS = 20_000;

/** Logs go to standard error, so that standard output holds the result alone. */
export function commandContext(values: Record<string, string | undefined> = process.env): Context {
  const env = new Environment(values);
  return new Context(env, createLogger('stderr', env.logLevel));
}

/** Fails at once, naming the database, where the first query would only say "connection refused". */
export async function reach(context: Context, database: 'ledger' | 'source'): Promise<void> {
  const answer = database === 'ledger' ? context.ledger.query('SELECT') : sourceOf(context).ping();
  await answer.catch((error: unknown) => {
    const variable = database === 'ledger' ? 'TRUEUP_DATABASE_URL' : 'TRUEUP_SOURCE_URL';
    throw new UserError(
      `Cannot reach the ${database} database: ${describeError(error)}`,
      `Start it, or correct ${variable}.`,
    );
  });
}

/** A context whose ledger answers and is migrated. */
export async function ledgerContext(): Promise<Context> {
  const context = commandContext();
  await reach(context, 'ledger');
  await requireCurrentSchema(context.ledger);
  return context;
}

/**
 * Sends the notices that the command wrote, since no service may be running to do it. They are
 * stored, so whatever keeps them from going out now does not change the command's result.
 */
export async function deliverAlerts(context: Context): Promise<void> {
  try {
    const pending = await context.outbox.flush(DELIVERY_MS);
    // The first of a channel's notices holds up the rest.
    const isFirst = (one: Delivery) =>
      one === pending.find(({ channel }) => channel === one.channel);
    for (const { channel, lastError } of pending.filter(isFirst)) {
      warn(
        `A notice for ${channel} is still in the outbox (${lastError ?? 'not yet tried'}). A running service will deliver it.`,
      );
    }
  } catch (error) {
    warn(`No alert could be sent: ${describeError(error)}`);
  }
}

/** Who to name in the audit log. */
export function actor({ by }: { by?: string }): string {
  try {
    return by ?? userInfo().username;
  } catch {
    return `uid ${process.getuid?.() ?? 'unknown'}`;
  }
}
