import type { Config } from '@trueup/config';
import {
  type Fields,
  type Meaning,
  type Posting,
  postRow,
  quoted,
  type SourceMapping,
} from '@trueup/mapping';
import type { PostingTotal, Source } from '@trueup/source-postgres';

export type SampleRow = { key: string } & (
  { outcome: 'posts'; posting: Posting } | { outcome: 'left_out' | 'held'; why: string }
);

/** What one table would post. The counts and totals cover all of its rows. */
export interface Preview {
  table: string;
  rows: Record<'posts' | 'left_out' | 'held', bigint>;
  totals: PostingTotal[];
  samples: SampleRow[];
}

/** Reads the source as a reconciliation would, and puts sample rows through the projector's rules. */
export async function previewMapping(
  source: Source,
  config: Config,
  mapping: SourceMapping,
  sampleRows: number,
): Promise<Preview> {
  const { rowCount, totals, samples } = await source.rows.summarize(config, mapping, sampleRows);
  const countOf = (wanted: boolean) =>
    totals.reduce((sum, one) => (one.isUsable === wanted ? sum + BigInt(one.rows) : sum), 0n);
  const [posts, held] = [countOf(true), countOf(false)];
  const outcomes = [...samples].map(([key, fields]) => sampleOf(mapping.meaning, key, fields));
  return {
    table: mapping.name,
    rows: { posts, left_out: rowCount - posts - held, held },
    totals: totals.filter(({ isUsable }) => isUsable),
    samples: mostVaried(outcomes, sampleRows),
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
