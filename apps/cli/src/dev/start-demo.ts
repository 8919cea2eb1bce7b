import { addDays, businessDay } from '@trueup/calendar';
import { applyConnector } from '@trueup/connector';
import { billingDatabase, createBillingSchema, generate, madeUpRates } from '@trueup/demo';
import type { Context } from '@trueup/host';
import type { LocalStack } from '@trueup/local-stack';
import { packageFile } from '@trueup/process';
import { saveQuotes } from '@trueup/rates';
import { waitAtFence } from '@trueup/reconciliation';
import { DEMO_WORKLOAD } from '../commands/generate';
import { ACTOR, CATCH_UP_MS, LocalPipeline, type Startup } from './local-pipeline';

/** Sets the reference schema up on the stack, and starts every service and the workload. */
export async function startDemo(stack: LocalStack, startup: Startup): Promise<LocalPipeline> {
  const { signal, onProgress } = startup;
  const pipeline = new LocalPipeline(stack, { TRUEUP_CONFIG: packageFile('trueup.yaml') }, startup);
  const { context } = pipeline;

  onProgress('Preparing the ledger and the example billing tables');
  await createBillingSchema(billingDatabase(context));
  const { rate, seed, backfillDays } = DEMO_WORKLOAD;
  await generate(billingDatabase(context), {
    ratePerSecond: rate,
    durationSeconds: 0,
    seed,
    backfillDays,
    signal,
  });
  await pipeline.prepareLedger();
  await loadDemoRates(context);
  await applyConnector(context, onProgress);

  onProgress('Starting the services and the live workload');
  pipeline.launchServices();
  pipeline.launch('workload', 'generate');
  await waitAtFence(context, { untilMs: Date.now() + CATCH_UP_MS, signal });
  return pipeline;
}

/** The demo calls no feed. Its rates run a year ahead, so that it can be left running. */
async function loadDemoRates({ ledger, config }: Context): Promise<void> {
  const { seed, backfillDays } = DEMO_WORKLOAD;
  const today = businessDay(Date.now(), config.timezone);
  const days = { from: addDays(today, -backfillDays - 14), to: addDays(today, 365) };
  await saveQuotes(ledger, madeUpRates(seed, days), {
    actor: ACTOR,
    action: 'rates import',
    origin: 'the generator',
  });
}
