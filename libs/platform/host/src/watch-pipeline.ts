import { Gauge } from 'prom-client';
import { absentUntilSet } from './monitoring/absent-until-set';
import { ledgerGauges } from './monitoring/ledger-gauges';
import type { LedgerHooks, ServiceHost } from './service';

const WATCH_MS = 3_000;
const DELIVERY_MS = 1_000;

/** Says which services this process hosts, and whether anything is in their way. */
export function describeProcess({ metrics, readiness }: ServiceHost, services: string[]): void {
  new Gauge({
    name: 'trueup_service_ready',
    help: '1 while the process that hosts a service answers /readyz with 200, else 0',
    labelNames: ['service'],
    registers: [metrics],
    collect() {
      const isReady = Object.keys(readiness.current).length === 0;
      for (const service of services) this.set({ service }, Number(isReady));
    },
  });
}

/** Exports the ledger's health, and raises an alert for a stage that has stopped. */
export function watchHealth(
  host: ServiceHost,
  hooks: LedgerHooks,
  isLedgerDown: () => boolean,
): Promise<void> {
  const { context, readiness, metrics, watchdog } = host;
  const show = ledgerGauges(metrics, context.config);
  return readiness.repeat('staleness', WATCH_MS, async () => {
    try {
      const health = await hooks.readHealth(context);
      show(health);
      if (isLedgerDown()) watchdog.startOver();
      const { causes, firing } = watchdog.judge(health);
      await context.alerts.settle(causes, firing);
    } catch (error) {
      watchdog.startOver();
      throw error;
    }
  });
}

export function deliverAlerts({ context, readiness, metrics }: ServiceHost): Promise<void> {
  const { outbox, alerts } = context;
  const setOpen = absentUntilSet(metrics, 'trueup_alerts_open', 'Open incidents');
  const setUndelivered = absentUntilSet(
    metrics,
    'trueup_alerts_undelivered',
    'Notices in the outbox, and those of open incidents that a channel refused',
  );
  return readiness.repeat('alerts', DELIVERY_MS, async () => {
    await outbox.deliver();
    setOpen((await alerts.open()).length);
    setUndelivered((await outbox.undelivered()).length);
  });
}
