import type { LedgerInput } from '@trueup/decide';
import type { Written } from '@trueup/write-path';
import { leftOutBy } from './left-out';

const SHOWN_HELD_ROWS = 10;

/** Each row is new, changed, unchanged or held. */
export interface ImportSummary {
  source: string;
  dry_run: boolean;
  files: number;
  rows: number;
  new: number;
  changed: number;
  unchanged: number;
  held: number;
  /** Of the unchanged rows, those that differ from a later version in the ledger. */
  older: number;
  /** Rows that are stored, but post nothing because of `when`. */
  left_out: number;
  /** Added to history. */
  entries: number;
  /** The first few dead letters. */
  held_rows: { file: string; line: number; reason: string; detail: string }[];
  notes: string[];
}

export const emptySummary = (source: string, isDryRun: boolean): ImportSummary => ({
  source,
  dry_run: isDryRun,
  files: 0,
  rows: 0,
  new: 0,
  changed: 0,
  unchanged: 0,
  held: 0,
  older: 0,
  left_out: 0,
  entries: 0,
  held_rows: [],
  notes: [],
});

export function addBatch(summary: ImportSummary, inputs: LedgerInput[], written: Written): void {
  summary.rows += inputs.length;
  summary.entries += written.tally.entries;
  summary.held += inputs.length - written.imports.length;
  for (const { result } of written.imports) {
    summary[result]++;
    if (result === 'older') summary.unchanged++;
  }
  summary.left_out += inputs.filter(leftOutBy).length;
  const held = written.letters.map(({ message: { origin }, hold: { reason, detail } }) => ({
    file: origin.name ?? '',
    line: Number(origin.offset),
    reason,
    detail,
  }));
  held.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  summary.held_rows.push(...held.slice(0, SHOWN_HELD_ROWS - summary.held_rows.length));
}
