import { setMaxListeners } from 'node:events';
import { LedgerAlarm } from '@trueup/alerts';
import { Environment } from '@trueup/config';
import { childController, createLogger, stopSignal, whenAborted } from '@trueup/process';
import { sleep, withDeadline } from '@trueup/retry';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { Context } from './context';
import { Watchdog } from './monitoring/watchdog';
import { LEDGER_CHECK, probeLedger } from './probe-ledger';
import { Readiness } from './readiness';
import type { LedgerHooks, Service, ServiceHost } from './service';
import { serveStatus } from './status-server';
import { deliverAlerts, describeProcess, watchHealth } from './watch-pipeline';

const STOP_DEADLINE_MS = 8_000;

/** Runs services in this process, behind one status port, until SIGTERM or SIGINT. */
export async function runServices(services: Service[], hooks: LedgerHooks): Promise<void> {
  const env = new Environment(process.env);
  const names = services.map(({ name }) => name);
  const service = names.join(',');
  const context = new Context(env, createLogger('stdout', env.logLevel).child({ service }));
  const { config, log } = context;
  for (const name of services.flatMap(({ needs }) => needs)) env.required(name);
  if (context.outbox.channels.length === 0) log.warn('No pager is set, so alerts are only logged');

  const stop = childController(stopSignal());
  // Each job's pause listens, and past ten Node would put a warning among the JSON logs.
  setMaxListeners(100, stop.signal);
  const readiness = new Readiness(log, stop.signal);
  const watchdog = new Watchdog(config);
  const host = { context, readiness, metrics: new Registry(), watchdog, signal: stop.signal };
  collectDefaultMetrics({ register: host.metrics, eventLoopMonitoringPrecision: 200 });
  describeProcess(host, names);
  readiness.starting(LEDGER_CHECK);
  const site = await services.find((one) => one.serve)?.serve?.(host);
  const server = await serveStatus(env, readiness, host.metrics, site);
  log.info({ pipeline: config.name, port: server.port }, `Health and metrics at ${server.url}`);
  if (site) log.info(`Console and API at ${server.url}`);

  let failure: { error: unknown } | undefined;
  const supervise = (job: Promise<unknown>) =>
    job.catch((error: unknown) => {
      if (!stop.signal.aborted) failure = { error };
      stop.abort();
    });
  const runAll = async () => {
    await readiness.persist(LEDGER_CHECK, () => hooks.onStart(context, names));
    const jobs = [
      probeLedger(host),
      deliverAlerts(host),
      watchHealth(host, hooks, () => LEDGER_CHECK in readiness.current),
      ...services.flatMap((one) => one.run?.(host) ?? []),
    ];
    await Promise.all(jobs.map(supervise));
  };
  const running = Promise.all([supervise(runAll()), supervise(soundLedgerAlarm(host))]);

  await whenAborted(stop.signal);
  // Whatever is cut short here is rolled back by the database, and done again after a restart.
  await withDeadline(STOP_DEADLINE_MS, 'A service', Promise.all([running, site?.close()])).catch(
    () => undefined,
  );
  server.close();
  if (failure) throw failure.error;
  log.info('Stopped');
}

async function soundLedgerAlarm({ context, readiness, signal }: ServiceHost): Promise<void> {
  const alarm = new LedgerAlarm(
    context.outbox.channels,
    context.config.alerts.ledger_down_after,
    context.log,
  );
  while (!signal.aborted) {
    const problems = readiness.current;
    const failing = Object.keys(problems).filter((check) => check.startsWith(LEDGER_CHECK));
    // The probe's own name sorts first. It gives the cause, where a write may only have been cut off.
    const [first] = failing.sort();
    await alarm.observe(first && problems[first]);
    await sleep(1_000, signal);
  }
}
