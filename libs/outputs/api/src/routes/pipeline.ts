import { businessDay } from '@trueup/calendar';
import { minorUnits } from '@trueup/money';
import { listPeriods } from '@trueup/period-close';
import { queryOne, queryRows } from '@trueup/postgres';
import { pipelineStatus, type PipelineStatus } from '@trueup/status';
import type { App, Backend } from '../app';
import { SAMPLE_MS, Throughput } from '../ledger/throughput';
import { periodList, type Pipeline, pipeline, status } from '../shapes/pipeline';

const STATUS_KEPT_MS = 1_000;

export function pipelineRoutes(app: App, { reading }: Backend): void {
  const { config, ledger } = reading;

  app.get(
    '/pipeline',
    { schema: { summary: 'The pipeline, and your role', response: { 200: pipeline } } },
    async ({ role }) => {
      const sql =
        "SELECT DISTINCT currency FROM revenue_windows WHERE window_size = '1d' ORDER BY 1";
      const rows = await queryRows<{ currency: string }>(ledger, sql);
      const days = await queryOne<Pick<Pipeline, 'first_day' | 'last_day'>>(
        ledger,
        `SELECT (min(window_start) AT TIME ZONE $1)::date AS first_day,
                (max(window_start) AT TIME ZONE $1)::date AS last_day
         FROM revenue_windows
         WHERE window_size = '1d' AND window_start <= now() AND (gross, refunds, chargebacks) <> (0, 0, 0)`,
        [config.timezone],
      );
      return {
        name: config.name,
        timezone: config.timezone,
        today: businessDay(Date.now(), config.timezone),
        ...days,
        reporting_currency: config.reporting_currency,
        currencies: rows.map(({ currency }) => currency),
        decimals: Object.fromEntries(minorUnits()),
        role,
        has_source: reading.hasSource,
      };
    },
  );

  const throughput = new Throughput(ledger);
  // An outage leaves a gap in the samples, and the status names it.
  const sample = () => void throughput.sample().catch(() => undefined);
  const sampling = setInterval(sample, SAMPLE_MS);
  sample();
  app.addHook('onClose', (_app, done) => {
    clearInterval(sampling);
    done();
  });

  // However many consoles poll, Kafka and Connect are asked once at a time.
  let survey: Promise<PipelineStatus> | undefined;
  const forgetSoon = () => void setTimeout(() => (survey = undefined), STATUS_KEPT_MS).unref();
  app.get(
    '/status',
    { schema: { summary: 'Health, lag and throughput', response: { 200: status } } },
    async () => {
      survey ??= pipelineStatus(reading).finally(forgetSoon);
      return { ...(await survey), throughput: throughput.samples };
    },
  );

  app.get(
    '/periods',
    { schema: { summary: 'The closed months, newest first', response: { 200: periodList } } },
    async () => ({ periods: await listPeriods(ledger) }),
  );
}
