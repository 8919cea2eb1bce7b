import type { Connection } from '@trueup/postgres';
import { planBatch, type Timing } from './model/plan-batch';
import type { Random } from './model/random';
import { lockRows } from './sql/lock-rows';
import { readKeyRanges } from './sql/read-key-ranges';
import { writeChanges } from './sql/write-changes';

/** Loads, decides and writes one batch of business events. Returns how many rows changed. */
export async function writeBatch(tx: Connection, random: Random, timing: Timing): Promise<number> {
  const plan = planBatch(random, await readKeyRanges(tx), timing);
  const changes = plan.decide(await lockRows(tx, plan.lookups));
  await writeChanges(tx, changes);
  return changes.length;
}
