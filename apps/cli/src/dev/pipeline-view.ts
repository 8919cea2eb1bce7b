import { businessDay } from '@trueup/calendar';
import type { Context } from '@trueup/host';
import type { KafkaAdmin } from '@trueup/kafka';
import type { Amount } from '@trueup/money';
import { queryRows } from '@trueup/postgres';
import { lagOf, sourceTopics, surveyStream } from '@trueup/projector';
import { latestRuns, type Run } from '@trueup/reconciliation';

export interface PipelineView {
  atMs: number;
  applied: bigint;
  lag: bigint;
  balances: { customer: string; currency: string; balance: Amount }[];
  revenue: { currency: string; net: Amount; payments: string }[];
  run: Run | undefined;
}

export async function readView(context: Context, admin: KafkaAdmin): Promise<PipelineView> {
  const { ledger, config } = context;
  const partitions = await surveyStream(context, admin, sourceTopics(config));
  const atMs = Date.now();
  return {
    atMs,
    applied: partitions.reduce((sum, { stored }) => sum + (stored?.nextOffset ?? 0n), 0n),
    lag: partitions.reduce((sum, partition) => sum + lagOf(partition), 0n),
    // The busiest customer in each currency, who stays the same from one look to the next.
    balances: await queryRows(
      ledger,
      `SELECT DISTINCT ON (currency) customer_id AS customer, currency, current_balance AS balance
       FROM customer_balances ORDER BY currency, version DESC, customer_id`,
    ),
    revenue: await queryRows(
      ledger,
      `SELECT currency, net, payment_count AS payments FROM revenue_windows
       WHERE window_size = '1d' AND (window_start AT TIME ZONE $1)::date = $2 ORDER BY currency`,
      [config.timezone, businessDay(atMs, config.timezone)],
    ),
    run: (await latestRuns(ledger, 1))[0],
  };
}
