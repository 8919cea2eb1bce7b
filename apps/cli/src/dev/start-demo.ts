import { addDays, businessDay } from '@trueup/calendar';
import { applyConnector } from '@trueup/connector';
import type { LocalStack } from '@trueup/local-stack';
import { saveQuotes } from '@trueup/rates';
import { waitAtFence } from '@trueup/reconciliation';
import { packageFile } from '@trueup/runtime';
import type { Context } from '@trueup/service';
import { adoptMapping, migrate } from '@trueup/store';
import { restate } from '@trueup/recovery';
import { createBillingSchema, generate, madeUpRates } from '@trueup/workload';
import { commandContext } from '../command-context';
import { DEMO_WORKLOAD } from '../commands/generate';
import { SERVICES } from '../commands/run';

const CATCH_UP_MS = 120_000;

/** Sets the reference schema up on the stack, and starts every service and the workload. */
export async function startDemo(
  stack: LocalStack,
  signal: AbortSignal,
  onProgress: (step: string) => void,
): Promise<{ context: Context; env: Record<string, string> }> {
  const env = { ...stack.env, TRUEUP_CONFIG: packageFile('trueup.yaml') };
  // The shell's settings may be those of a real deployment, and the demo must not page anyone.
  const inherited = Object.keys(process.env).filter((name) => name.startsWith('TRUEUP_'));
  const ownEnv = {
    ...Object.fromEntries(inherited.map((name) => [name, ''])),
    ...env,
    TRUEUP_PORT: '0',
  };
  const context = commandContext(ownEnv);
  const launch = (name: string, ...args: string[]) => {
    signal.throwIfAborted();
    stack.launch(name, process.execPath, [packageFile('dist', 'cli.js'), ...args], ownEnv);
  };

  onProgress('Preparing the ledger and the example billing tables');
  await Promise.all([migrate(context.ledger), createBillingSchema(context.source)]);
  const { rate, seed, backfillDays } = DEMO_WORKLOAD;
  await generate(context.source, {
    ratePerSecond: rate,
    durationSeconds: 0,
    seed,
    backfillDays,
    signal,
  });
  const { tables } = await restate(context, 'trueup dev', () => undefined);
  if (tables.length > 0) onProgress(`Restated ${tables.join(', ')} under the changed mapping`);
  await adoptMapping(context.ledger, context.config);
  await loadDemoRates(context);
  await applyConnector(context, onProgress);

  onProgress('Starting the services and the live workload');
  for (const { name } of SERVICES) launch(name, 'run', name);
  launch('workload', 'generate');
  await waitAtFence(context, { untilMs: Date.now() + CATCH_UP_MS, signal });
  return { context, env };
}

/** The demo calls no feed. Its rates run a year ahead, so that it can be left running. */
async function loadDemoRates({ ledger, config }: Context): Promise<void> {
  const { seed, backfillDays } = DEMO_WORKLOAD;
  const today = businessDay(Date.now(), config.timezone);
  const days = { from: addDays(today, -backfillDays - 14), to: addDays(today, 365) };
  await saveQuotes(ledger, madeUpRates(seed, days), {
    actor: 'trueup dev',
    action: 'rates import',
    origin: 'the generator',
  });
}
