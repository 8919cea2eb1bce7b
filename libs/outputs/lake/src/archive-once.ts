import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { whileHolding } from '@trueup/postgres';
import { archiveDataset } from './archive-dataset';
import { archiveRaw } from './archive-raw';
import { datasetsOf } from './datasets';
import { Lake } from './lake';

/** What was written, replaced files included. */
export interface Archived {
  files: number;
  rows: number;
}

/** Brings the whole lake up to date, after any archiver that is at work on it. */
export function archiveOnce(
  context: Context,
  onProgress: (sofar: Archived) => void = () => undefined,
): Promise<Archived> {
  const total = { files: 0, rows: 0 };
  const onFile = (rows: number) => {
    total.files++;
    total.rows += rows;
    onProgress(total);
  };
  return whileHolding(context.ledger, 'archive', () =>
    Lake.claim(context, async (lake) => {
      // A value that one folder cannot hold must not keep an erasure from another.
      const refusals: UserError[] = [];
      const goOn = (error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        refusals.push(error);
      };
      await archiveRaw(lake, onFile).catch(goOn);
      for (const dataset of datasetsOf(context.config))
        await archiveDataset(lake, dataset, onFile).catch(goOn);
      if (refusals[0]) throw refusals[0];
      return total;
    }),
  );
}
