import { countOpenLetters } from '@trueup/dead-letters';
import { type Context } from '@trueup/host';
import { readFollowerLags } from '@trueup/monitoring';
import { queryOne } from '@trueup/postgres';
import { latestRuns, type Status } from '@trueup/reconciliation';
import { countWaitingRows, requireCurrentSchema } from '@trueup/store';
import type { Reading } from './part';

interface Follower {
  name: string;
  /** History's entries that it has yet to read. */
  entries_behind: number;
}

interface Freshness {
  /** History holds all that the source had committed by this time. */
  watermark: string | null;
  watermark_age_seconds: number | null;
}

export interface LedgerFacts extends Freshness {
  followers: Follower[];
  last_reconciliation: {
    id: string;
    status: Status;
    finished_at: string;
    findings: number;
    reason: string | null;
  } | null;
  open_alerts: { cause: string; summary: string; opened_at: string; next_step: string }[];
  open_dead_letters: number;
  rows_waiting_for_parent: number;
}

export async function readLedger(context: Context): Promise<Reading<LedgerFacts> | undefined> {
  if (!context.env.optional('TRUEUP_DATABASE_URL')) return undefined;
  const { ledger, alerts } = context;
  await requireCurrentSchema(ledger);
  const freshness = await queryOne<Freshness>(
    ledger,
    `SELECT watermark, extract(epoch FROM now() - watermark)::integer AS watermark_age_seconds
     FROM pipeline`,
  );
  const [run] = await latestRuns(ledger, 1);
  const open = await alerts.open();
  return {
    ...freshness,
    followers: (await readFollowerLags(ledger)).map(({ name, entries }) => ({
      name,
      entries_behind: entries,
    })),
    last_reconciliation: run
      ? {
          id: run.id,
          status: run.status,
          finished_at: run.finished_at,
          findings: run.finding_count,
          reason: run.reason ?? null,
        }
      : null,
    open_alerts: open.map(({ cause, summary, openedAt, nextStep }) => ({
      cause,
      summary,
      opened_at: openedAt,
      next_step: nextStep,
    })),
    open_dead_letters: await countOpenLetters(ledger),
    rows_waiting_for_parent: await countWaitingRows(ledger),
    problem:
      open.length > 0 ? `Open alerts: ${open.map(({ cause }) => cause).join(', ')}` : undefined,
  };
}
