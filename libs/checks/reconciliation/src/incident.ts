import { type Acceptance, type Alert, AlertStore, type Cause } from '@trueup/alerts';
import type { Context } from '@trueup/host';
import { type Connection, inTransaction, queryRows } from '@trueup/postgres';
import { audit } from '@trueup/store';
import { describeBreach, describeFinding } from './describe-run';
import type { Run } from './report';
import { latestRuns } from './runs';

const PAGED_LINES = 10;
const LINE_CHARS = 400;

/** These ask for a full reconciliation, so one that began after them and matches is their end. */
const ENDED_BY_A_MATCH: Cause[] = ['slot_lost', 'partitions_changed'];

const IS_UNACCEPTED = 'abs(difference) > coalesce(abs(accepted_difference), -1)';
/** A run over everything has no days, and neither has a breach that every run sees. */
const IS_COVERED = 'coalesce(known.from_day >= $2::date AND known.to_day <= $3::date, true)';

/** Opens, renews or ends the incidents that a stored run bears on. */
export async function updateIncidents(
  tx: Connection,
  { config, log }: Context,
  run: Run,
): Promise<void> {
  const alerts = new AlertStore(tx, log);
  if (run.status === 'inconclusive') {
    const { inconclusive_runs: limit } = config.alerts;
    const recent = await latestRuns(tx, limit);
    if (recent.length < limit || recent.some(({ status }) => status !== 'inconclusive')) return;
    const summary = `The books could not be checked ${limit} times in a row. ${run.reason ?? ''}`;
    return alerts.raise({
      cause: 'reconciliation_inconclusive',
      summary,
      details: { run: run.id },
      nextStep: 'trueup wait',
    });
  }
  await alerts.resolve('reconciliation_inconclusive');

  const hasGrown = await recordBreaches(tx, run);
  const unaccepted = await queryRows(
    tx,
    `SELECT FROM open_breaches WHERE ${IS_UNACCEPTED} LIMIT 1`,
  );
  if (unaccepted.length === 0) await alerts.resolve('books_differ');
  else if (run.status === 'mismatch') await alerts.raise(pageFor(run), { hasGrown });

  if (run.status !== 'match' || run.from !== null) return;
  for (const { cause, openedAt } of await alerts.open()) {
    if (ENDED_BY_A_MATCH.includes(cause) && Date.parse(openedAt) < Date.parse(run.started_at))
      await alerts.resolve(cause);
  }
}

/** A breach is cleared only by a run that covers its days. Returns whether any is new or larger. */
async function recordBreaches(tx: Connection, { from, to, breaches }: Run): Promise<boolean> {
  const found = `jsonb_to_recordset($1) AS found (scope text, currency text, difference numeric, days jsonb)`;
  const values = [JSON.stringify(breaches), from, to];
  const grown = await queryRows(
    tx,
    `SELECT FROM ${found} LEFT JOIN open_breaches known USING (scope, currency)
     WHERE abs(found.difference) > coalesce(abs(known.difference), -1)`,
    values.slice(0, 1),
  );
  await tx.query(
    `DELETE FROM open_breaches known
     WHERE ${IS_COVERED} AND (scope, currency) NOT IN (SELECT scope, currency FROM ${found})`,
    values,
  );
  // Balances seen by a run over some days say nothing of what a wider run found in them.
  const merged = (column: string, widen: string) =>
    `CASE WHEN ${IS_COVERED} THEN excluded.${column} ELSE ${widen}(known.${column}, excluded.${column}) END`;
  await tx.query(
    `INSERT INTO open_breaches AS known (scope, currency, difference, from_day, to_day)
     SELECT scope, currency, difference, (days ->> 'from')::date, (days ->> 'to')::date FROM ${found}
     ON CONFLICT (scope, currency) DO UPDATE
       SET difference = ${merged('difference', 'greatest')},
           from_day = ${merged('from_day', 'least')}, to_day = ${merged('to_day', 'greatest')}`,
    values,
  );
  // What has shrunk since it was accepted may not grow back unheard.
  await tx.query(
    'UPDATE open_breaches SET accepted_difference = difference WHERE abs(difference) < abs(accepted_difference)',
  );
  return grown.length > 0;
}

function pageFor({ id, from, to, breaches, findings, finding_count }: Run): Alert {
  const lines = (texts: string[]) =>
    texts.slice(0, PAGED_LINES).map((text) => text.slice(0, LINE_CHARS).toWellFormed());
  const differences = lines(breaches.map(describeBreach));
  const others = breaches.length > 1 ? `, and ${breaches.length - 1} more` : '';
  return {
    cause: 'books_differ',
    summary: `${differences[0] ?? ''}${others}`,
    details: {
      run: id,
      day: breaches.find(({ days }) => days)?.days?.from,
      differences,
      largest_findings: lines(findings.map(describeFinding)),
      finding_count,
    },
    nextStep: `trueup reconcile ${from && to ? `--from ${from} --to ${to}` : '--all'} --repair --dry-run`,
  };
}

/** Ends an open incident on a person's word. An accepted difference alerts again if it grows. */
export function acceptIncident(
  { ledger, log }: Context,
  cause: Cause,
  acceptance: Acceptance,
): Promise<void> {
  return inTransaction(ledger, async (tx) => {
    const accept = `UPDATE open_breaches SET accepted_difference = difference WHERE ${IS_UNACCEPTED}
                    RETURNING scope, currency, difference, from_day, to_day`;
    const breaches = cause === 'books_differ' ? await queryRows(tx, accept) : [];
    await audit(tx, {
      actor: acceptance.by,
      action: 'accept',
      note: acceptance.note,
      details: { cause, breaches },
    });
    await new AlertStore(tx, log).resolve(cause, acceptance);
  });
}
