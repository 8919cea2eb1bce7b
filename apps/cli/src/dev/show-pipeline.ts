import { describeError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { KafkaAdmin } from '@trueup/kafka';
import { formatAmount } from '@trueup/money';
import { sleep } from '@trueup/retry';
import { counted } from '@trueup/text';
import { print } from '../output';
import { table } from '../table';
import { type PipelineView, readView } from './pipeline-view';

const TERMINAL_MS = 1_000;
const PIPED_MS = 5_000;
const RATE_SAMPLES = 5;

export const DEMO_NEXT = [
  ['npx trueup generate --drift', 'make the pipeline miss some changes'],
  ['npx trueup reconcile', 'see the rows that differ'],
  ['npx trueup reconcile --repair', 'fix the books'],
  ['npx trueup --help', 'all the rest'],
];

export const OWN_SOURCE_NEXT = [
  ['npx trueup reconcile --all', 'check every row against your database'],
  ['npx trueup status', 'the whole pipeline'],
  ['npx trueup dlq list', 'the rows that are held, and why'],
  ['npx trueup --help', 'all the rest'],
];

/** Shows a pipeline until it stops. `shell` is what another terminal needs to find the stack. */
export async function showPipeline(
  context: Context,
  { consoleUrl, shell, next }: { consoleUrl: string; shell: string | undefined; next: string[][] },
  signal: AbortSignal,
): Promise<void> {
  const { isTTY } = process.stdout;
  const admin = new KafkaAdmin(context.kafka);
  const commands = [
    ...(shell ? [shell] : []),
    ...next.map(([command = '', what = '']) => `${command.padEnd(31)}# ${what}`),
  ];
  const tryNext = [
    `Open the console: ${consoleUrl}`,
    '',
    'Try next, in another terminal:',
    ...commands.map((command) => `  ${command}`),
  ].join('\n');
  if (!isTTY) print(tryNext);

  const samples: PipelineView[] = [];
  let drawnLines = 0;
  while (!signal.aborted) {
    const view = await readView(context, admin).then(
      (status) => {
        if (samples.push(status) > RATE_SAMPLES) samples.shift();
        if (samples.length === 1) return undefined;
        return (isTTY ? asScreen : asLine)(status, samples[0] ?? status);
      },
      (error: unknown) => `Waiting: ${describeError(error)}`,
    );
    if (view !== undefined && isTTY) drawnLines = redraw(`\n${view}\n\n${tryNext}`, drawnLines);
    else if (view !== undefined) print(view);
    await sleep(isTTY || view === undefined ? TERMINAL_MS : PIPED_MS, signal);
  }
  admin.close();
}

/** Draws over the last view. Lines are cut to fit, since one that wraps would break the count. */
function redraw(text: string, drawnLines: number): number {
  const { rows, columns } = process.stdout;
  const lines = text.split('\n').slice(0, (rows || 24) - 1);
  const up = drawnLines > 0 ? `\x1b[${drawnLines}F` : '';
  process.stdout.write(
    `${up}${lines.map((line) => `${line.slice(0, (columns || 80) - 1)}\x1b[K\n`).join('')}\x1b[J`,
  );
  return lines.length;
}

function stream(now: PipelineView, then: PipelineView): string {
  const rate = Math.round((Number(now.applied - then.applied) * 1000) / (now.atMs - then.atMs));
  return `${counted(rate, 'event')} a second, lag ${counted(now.lag, 'event')}`;
}

function verdict({ run, atMs }: PipelineView): string {
  if (!run) return 'the first run is under way';
  const findings = run.finding_count > 0 ? `, ${counted(run.finding_count, 'finding')}` : '';
  return `${run.status}${findings} (${Math.max(0, Math.round((atMs - Date.parse(run.finished_at)) / 1000))} s ago)`;
}

function asScreen(now: PipelineView, then: PipelineView): string {
  const rows = now.balances.map(({ currency, customer, balance }) => {
    const today = now.revenue.find((one) => one.currency === currency);
    return [
      currency,
      today ? formatAmount(today.net, currency) : '-',
      today?.payments ?? '-',
      customer,
      formatAmount(balance, currency),
    ];
  });
  const figures = table(
    ['Currency', 'Net revenue today>', 'Payments>', 'Busiest customer>', 'Their balance>'],
    rows,
  );
  return `Stream          ${stream(now, then)}\nReconciliation  ${verdict(now)}\n\n${figures}`;
}

function asLine(now: PipelineView, then: PipelineView): string {
  const revenue = now.revenue.map(
    ({ net, currency }) => `${formatAmount(net, currency)} ${currency}`,
  );
  const balances = now.balances
    .slice(0, 3)
    .map(
      ({ customer, balance, currency }) =>
        `customer ${customer} ${formatAmount(balance, currency)} ${currency}`,
    );
  return `${stream(now, then)} | reconciliation: ${verdict(now)} | revenue today: ${revenue.join('; ') || 'none'} | balances: ${balances.join('; ')}`;
}
