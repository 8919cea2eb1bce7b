import type { Config } from '@trueup/config';
import type { Fault } from '@trueup/errors';
import { escapeLiteral, type Queryable, queryOne } from '@trueup/postgres';
import { formatBytes } from '@trueup/text';
import type { Retention } from '../interface/server';
import type { Slot } from '../interface/stream';

export async function checkRetention(
  source: Queryable,
  slots: Slot[],
  feeding: string[],
  limit: Config['connector']['max_retained_wal'],
): Promise<Retention> {
  const { bound, endangered } = await queryOne<{ bound: string; endangered: string[] }>(
    source,
    `SELECT current_setting('max_slot_wal_keep_size') AS bound,
            ARRAY(SELECT slot_name::text FROM pg_replication_slots WHERE wal_status = 'unreserved') AS endangered`,
  );
  const [failures, warnings]: [Fault[], Fault[]] = [[], []];
  for (const { name, isActive, retainedBytes } of slots) {
    const problem = `The slot ${name} keeps ${formatBytes(retainedBytes ?? 0)} of WAL, and connector.max_retained_wal is ${formatBytes(limit)}.`;
    const isOver = BigInt(retainedBytes ?? 0) > limit;
    if (!feeding.includes(name)) {
      if (!isOver || isActive) continue;
      const sql = `SELECT pg_drop_replication_slot(${escapeLiteral(name)});`;
      const advice = "It is not this pipeline's, and nothing reads it. If nothing will, run:";
      warnings.push({ problem, advice, sql });
    } else if (endangered.includes(name)) {
      failures.push({
        problem: `The slot ${name} is past max_slot_wal_keep_size (${bound}), and will be lost at the next checkpoint.`,
        advice: 'If the disk has room, lift the bound until the connector has caught up:',
        sql: 'ALTER SYSTEM SET max_slot_wal_keep_size = -1;\nSELECT pg_reload_conf();',
      });
    } else if (isOver && isActive) {
      const advice =
        'The connector is behind or paused, or an old transaction is still open. See: trueup connector status';
      warnings.push({ problem, advice });
    } else if (isOver) {
      const advice =
        'Set the connector going, or give the WAL up with: trueup connector delete --drop-slot';
      failures.push({ problem, advice });
    }
  }
  const most = slots
    .filter(({ name }) => feeding.includes(name))
    .reduce((bytes, slot) => Math.max(bytes, Number(slot.retainedBytes)), 0);
  const ceiling = bound === '-1' ? 'max_slot_wal_keep_size sets no bound' : `of at most ${bound}`;
  return { summary: `${formatBytes(most)} (${ceiling})`, failures, warnings };
}
