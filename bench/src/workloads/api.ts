import { type Database, queryOne, queryRows } from '@trueup/postgres';
import { TestPipeline, type TrueupProcess } from '@trueup/testing';
import { percentile, printTable, whole } from '../figures';
import { until } from '../race';
import { DETAILED_CONFIG, fillLedger } from './fill-ledger';
import { repeat, type Workload } from './workload';

const CUSTOMER_REQUESTS = 200;
const REPORT_REQUESTS = 20;

async function pathsToTime(db: Database): Promise<Record<string, string[]>> {
  const customers = await queryRows<{ id: string }>(
    db,
    `SELECT customer_id AS id FROM customer_balances ORDER BY md5(customer_id) LIMIT ${CUSTOMER_REQUESTS}`,
  );
  const busiest = await queryOne<{ id: string; entries: number }>(
    db,
    'SELECT customer_id AS id, count(*)::integer AS entries FROM transaction_history GROUP BY 1 ORDER BY 2 DESC LIMIT 1',
  );
  const month = await queryOne<Record<'from' | 'to', string>>(
    db,
    `SELECT start::date AS from, (start + interval '1 month - 1 day')::date AS to
     FROM revenue_windows, date_trunc('month', window_start) start
     WHERE window_size = '1d' AND start >= (SELECT min(occurred_at) FROM row_details)
     GROUP BY start ORDER BY sum(payment_count) DESC, start DESC LIMIT 1`,
  );
  const ofEach = (path: string, rest = '') => customers.map(({ id }) => `${path}?id=${id}${rest}`);
  const often = (path: string) => Array<string>(REPORT_REQUESTS).fill(path);
  const days = `from=${month.from}&to=${month.to}`;
  return {
    'A balance': ofEach('/customer'),
    'A balance as of a day': ofEach('/customer', `&at=${month.from}`),
    'A statement page': ofEach('/customer/statement'),
    [`That of the busiest customer (${whole(busiest.entries)} entries)`]: often(
      `/customer/statement?id=${busiest.id}`,
    ),
    "The busiest month's revenue": often(`/reports/revenue?${days}`),
    'Its revenue by five minutes': often(`/reports/revenue?${days}&window=5m`),
    'Its refund rate': often(`/reports/refund-rate?${days}`),
    'Its declines': often(`/reports/declines?${days}`),
    'Its latency': often(`/reports/latency?${days}`),
    'Its last day, by status': often(`/reports/daily-recon?date=${month.to}`),
    'Segments of all time': often('/reports/segments'),
    "That month's segments": often(`/reports/segments?${days}`),
    'Its reconciliation report': often(`/reports/reconciliation?month=${month.from.slice(0, 7)}`),
  };
}

/** One request at a time, over HTTP. */
async function timeRequests(server: TrueupProcess, paths: string[]) {
  const left = [...paths];
  const delays = await repeat(paths.length, async () => {
    const startMs = performance.now();
    const { status, body } = await server.get(left.pop() ?? '');
    if (status !== 200) throw new Error(body);
    return performance.now() - startMs;
  });
  const at = (share: number) => whole(percentile(delays, share));
  return { 'p50, ms': at(0.5), 'p95, ms': at(0.95) };
}

const IS_AGGREGATED = `(SELECT count(*) FROM followers WHERE feed = 'history' AND position = (SELECT max(position) FROM history_batches)) = 2`;

export const api: Workload = async (options) => {
  const pipeline = await TestPipeline.create({ config: DETAILED_CONFIG });
  try {
    const entries = await fillLedger(pipeline, options);
    const server = pipeline.spawn('run', 'aggregator', 'api');
    const trouble = () => Promise.resolve(server.child.exitCode ? server.stderr : undefined);
    await until({ db: pipeline.ledger }, { trouble }, [IS_AGGREGATED]);
    await pipeline.ledger.query('VACUUM ANALYZE revenue_windows, customer_spend');
    await pipeline.trueup('reconcile', '--all');
    const rows: Record<string, string>[] = [];
    for (const [name, paths] of Object.entries(await pathsToTime(pipeline.ledger))) {
      rows.push({ '': name, ...(await timeRequests(server, paths)) });
    }
    printTable(`The API, on ${whole(entries)} entries`, rows);
  } finally {
    await pipeline.close();
  }
};
