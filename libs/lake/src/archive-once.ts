import type { Context } from '@trueup/service';
import { whileHolding } from '@trueup/store';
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
      await archiveRaw(lake, onFile);
      for (const dataset of datasetsOf(context.config)) await archiveDataset(lake, dataset, onFile);
      return total;
    }),
  );
}
