import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describeError, UserError } from '@trueup/errors';
import { writeUnseen } from '@trueup/testing';
import { withTarget } from '../contenders/contender';
import { trueup } from '../contenders/trueup';
import { median, printTable, spread } from '../figures';
import { LINE_COLUMNS } from '../input';
import { nowSeconds } from '../machine';
import { timeDrain } from '../race';
import { Stream } from '../stream';
import { timeReconciliation } from './time-reconciliation';
import { repeat, type Workload } from './workload';

const WRONG_ROWS = 10;

export async function requireReladiff(): Promise<void> {
  await promisify(execFile)('reladiff', ['--version']).catch((error: unknown) => {
    throw new UserError(
      `reconcile needs reladiff on the PATH: ${describeError(error)}`,
      "Run: pip install 'reladiff[postgresql]'\nOr name other workloads, or add --no-peers.",
    );
  });
}

/** reladiff compares the table with a plain copy of it. */
async function timeReladiff({ pipeline }: Stream, wrongRows: number): Promise<number> {
  const url = (pipeline.env.TRUEUP_SOURCE_URL ?? '').replace(/^postgres:/, 'postgresql:');
  const columns = ['customer_id', 'amount', 'currency', 'occurred_at'].flatMap((one) => [
    '-c',
    one,
  ]);
  const args = [url, 'lines', url, 'copy', '-k', 'id', ...columns, '-j', '2', '-a', 'hashdiff'];
  const startedAt = nowSeconds();
  const { stdout } = await promisify(execFile)('reladiff', args);
  const seconds = nowSeconds() - startedAt;
  if ((stdout.match(/^\+/gm)?.length ?? 0) !== wrongRows)
    throw new Error(`reladiff gave: ${stdout}`);
  return seconds;
}

export const reconcile: Workload = (options) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    const events = await stream.snapshot();
    await stream.source.query(`CREATE TABLE copy (${LINE_COLUMNS}); INSERT INTO copy TABLE lines`);
    await stream.source.query('VACUUM ANALYZE copy');
    const spoil = `UPDATE lines SET amount = amount + 0.01 WHERE id % ${Math.floor(events / WRONG_ROWS)} = 0`;

    const rows: Record<string, string>[] = [];
    await withTarget(trueup(), (target) =>
      timeDrain(trueup(), stream, target, async () => {
        await target.db.query('VACUUM ANALYZE');
        for (const wrongRows of [0, WRONG_ROWS]) {
          if (wrongRows > 0) await writeUnseen(stream.pipeline, 'lines', spoil);
          const ours = await repeat(options.runs, () =>
            timeReconciliation(stream, target, ['--all'], wrongRows),
          );
          const theirs = await repeat(options.peers ? options.runs : 0, () =>
            timeReladiff(stream, wrongRows),
          );
          const seconds = ours.map((run) => run.seconds);
          rows.push({
            'Wrong rows': String(wrongRows),
            'TrueUp, s': spread(seconds),
            'And at the fence, s': spread(ours.map((run) => run.fenceSeconds)),
            ...(options.peers && {
              'reladiff, s': spread(theirs),
              'TrueUp is': `${(median(theirs) / median(seconds)).toFixed(2)}×`,
            }),
          });
        }
      }),
    );
    printTable('Reconciling everything, down to the rows', rows);
  });
