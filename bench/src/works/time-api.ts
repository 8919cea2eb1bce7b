import { queryOne, queryRows } from '@trueup/postgres';
import type { Target } from '../contenders/contender';
import { spawnOn } from '../contenders/trueup';
import { percentile, printTable, whole } from '../figures';
import type { Stream } from '../stream';
import { repeat } from './time-reconciliation';

const CUSTOMER_REQUESTS = 200;
const REPORT_REQUESTS = 20;

async function pathsToTime({ db }: Target): Promise<Record<string, string[]>> {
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
     WHERE window_size = '1d' GROUP BY start ORDER BY sum(payment_count) DESC, start DESC LIMIT 1`,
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
    'Its segments': often(`/reports/segments?${days}`),
    'Its reconciliation report': often(`/reports/reconciliation?month=${month.from.slice(0, 7)}`),
  };
}

/** One request at a time, over HTTP. */
export async function timeApi(stream: Stream, target: Target, events: number): Promise<void> {
  const api = spawnOn(stream, target, 'run', 'api');
  try {
    await api.ready();
    const rows: Record<string, string>[] = [];
    for (const [name, paths] of Object.entries(await pathsToTime(target))) {
      const left = [...paths];
      const delays = await repeat(paths.length, async () => {
        const startMs = performance.now();
        const { status, body } = await api.get(left.pop() ?? '');
        if (status !== 200) throw new Error(`${name}: ${body}`);
        return performance.now() - startMs;
      });
      const at = (share: number) => whole(percentile(delays, share));
      rows.push({ '': name, 'p50, ms': at(0.5), 'p95, ms': at(0.95) });
    }
    printTable(`The API, on ${whole(events)} entries`, rows);
  } finally {
    await api.stop();
  }
}
