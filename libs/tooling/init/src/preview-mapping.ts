import type { Config } from '@trueup/config';
import {
  type Fields,
  type Meaning,
  type Posting,
  postRow,
  quoted,
  type SourceMapping,
  type TransactionType,
} from '@trueup/mapping';
import { type Amount, minorUnits } from '@trueup/money';
import { type Database, inSnapshot, queryOne, queryRows, DayScope } from '@trueup/postgres';
import { requireUniqueKey, rereadRows, sourcePostings, SourceTable } from '@trueup/source-postgres';

/** Enough rows to find each outcome among, beyond those that are shown. */
const SCANNED_ROWS = 500;

export type SampleRow = { key: string } & (
  { outcome: 'posts'; posting: Posting } | { outcome: 'left_out' | 'held'; why: string }
);

export interface Total {
  type: TransactionType;
  currency: string;
  rows: string;
  /** The effect on what customers owe. */
  amount: Amount;
  firstDay: string;
  lastDay: string;
}

/** What one table would post. The counts and totals cover all of its rows. */
export interface Preview {
  table: string;
  rows: Record<'posts' | 'left_out' | 'held', bigint>;
  totals: Total[];
  samples: SampleRow[];
}

/** Reads the source as a reconciliation would, and puts sample rows through the projector's rules. */
export async function previewMapping(
  source: Database,
  config: Config,
  mapping: SourceMapping,
  sampleRows: number,
): Promise<Preview> {
  const table = await SourceTable.describe(source, mapping);
  const scope = new DayScope(null, config.timezone);
  const { groups, all, keys } = await inSnapshot(source, async (tx) => {
    await tx.query(`SET LOCAL statement_timeout = ${config.reconcile.statement_timeout}`);
    const read = [mapping.name, ...(mapping.meaning.parents ?? []).map((one) => one.table)];
    for (const one of config.tables) if (read.includes(one.name)) await requireUniqueKey(tx, one);
    return {
      groups: await queryRows<Total & { isUsable: boolean; example: string | null }>(
        tx,
        `SELECT coalesce(transaction_type IS NOT NULL AND customer_id IS NOT NULL AND currency = ANY ($1)
                         AND amount IS NOT NULL AND occurred_at IS NOT NULL
                         AND (transaction_type <> 'PAYMENT' OR amount <= 0), false) AS "isUsable",
                transaction_type AS type, currency, count(*) AS rows, sum(amount) AS amount, min(source_key) AS example,
                ${scope.dayOf('min(occurred_at)')} AS "firstDay", ${scope.dayOf('max(occurred_at)')} AS "lastDay"
         FROM ${sourcePostings([table], scope)} postings GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
        [[...minorUnits().keys()]],
      ),
      all: await queryOne<{ rows: string }>(tx, `SELECT count(*) AS rows FROM ${table.sqlName}`),
      keys: await queryRows<{ key: string | null }>(
        tx,
        `SELECT ${table.key} AS key FROM ${table.from} LIMIT ${SCANNED_ROWS + sampleRows}`,
      ),
    };
  });

  const countOf = (wanted: boolean) =>
    groups.reduce((sum, one) => (one.isUsable === wanted ? sum + BigInt(one.rows) : sum), 0n);
  const [posts, held] = [countOf(true), countOf(false)];
  const examples = groups.slice(0, SCANNED_ROWS).map(({ example }) => example);
  const wanted = [...keys.map(({ key }) => key), ...examples].filter((key) => key !== null);
  const { rows } = await rereadRows(source, table, [...new Set(wanted)]);
  const samples = [...rows].map(([key, fields]) => sampleOf(mapping.meaning, key, fields));
  return {
    table: mapping.name,
    rows: { posts, left_out: BigInt(all.rows) - posts - held, held },
    totals: groups.filter(({ isUsable }) => isUsable),
    samples: mostVaried(samples, sampleRows),
  };
}

function sampleOf(meaning: Meaning, key: string, fields: Fields): SampleRow {
  const result = postRow(meaning, fields);
  if (result && 'reason' in result) return { key, outcome: 'held', why: result.detail };
  if (result) return { key, outcome: 'posts', posting: result };
  const reasons = Object.entries(meaning.when).flatMap(([column, values]) => {
    const value = fields[column] as string | null;
    if (values.includes(value)) return [];
    const isNullFilter = values.every((one) => one === null);
    return `${column} is ${isNullFilter ? 'set' : value === null ? 'NULL' : quoted(value)}`;
  });
  return { key, outcome: 'left_out', why: reasons.join(', and ') || 'a required value is NULL' };
}

/** One row of each outcome, type and reason before a second of any, so that a rare one is seen. */
function mostVaried(samples: SampleRow[], most: number): SampleRow[] {
  const seen = new Map<string, number>();
  const placed = samples.map((sample) => {
    const kind = sample.outcome === 'posts' ? sample.posting.type : sample.why;
    const [ofKind = 0, ofOutcome = 0] = [seen.get(kind), seen.get(sample.outcome)];
    seen.set(kind, ofKind + 1).set(sample.outcome, ofKind === 0 ? ofOutcome + 1 : ofOutcome);
    return { sample, ofKind, ofOutcome: ofKind === 0 ? ofOutcome : 0 };
  });
  const order = ['posts', 'left_out', 'held'];
  return placed
    .sort((a, b) => a.ofKind - b.ofKind || a.ofOutcome - b.ofOutcome)
    .slice(0, most)
    .map(({ sample }) => sample)
    .sort((a, b) => order.indexOf(a.outcome) - order.indexOf(b.outcome));
}
