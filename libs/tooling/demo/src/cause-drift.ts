import { UserError } from '@trueup/errors';
import type { Database } from '@trueup/postgres';
import { planDrift } from './model/plan-drift';
import { Random } from './model/random';
import { loadDriftMaterial } from './sql/load-drift-material';
import { requireBillingSchema } from './sql/require-billing-schema';
import { whileUnpublished } from './sql/while-unpublished';
import { writeChanges } from './sql/write-changes';

const NOTE = 'Hidden from the pipeline by trueup generate --drift';

/** Changes a few payments where no reader of the publication will ever see it. */
export async function causeDrift(
  source: Database,
  { publication, seed }: { publication: string; seed: number },
): Promise<{ missed: { table: string; key: string; what: string }[] }> {
  await requireBillingSchema(source);
  return whileUnpublished(source, { publication, table: 'payments' }, async (tx) => {
    const material = await loadDriftMaterial(tx);
    if (material.payers.length === 0) {
      throw new UserError(
        'The source has no customers whose payments could be missed.',
        'Run `trueup generate --duration 0` first.',
      );
    }

    const plan = planDrift(new Random(seed, 'drift'), material);
    const changes = plan.map(({ change }) => change);
    const allotted = await writeChanges(tx, changes);
    const missed = plan.map(({ change, what }) => {
      const key = change.op === 'insert' ? change.row.id : change.key;
      return { table: `billing.${change.table}`, key: allotted.get(key) ?? String(key), what };
    });

    // The note keeps the generator off these rows: their next change would heal the drift.
    const keys = missed.map(({ key }) => key);
    await tx.query('UPDATE billing.payments SET note = $1 WHERE id = ANY ($2)', [NOTE, keys]);
    return { missed };
  });
}
