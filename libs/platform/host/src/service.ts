import type { Environment } from '@trueup/config';
import type { Registry } from 'prom-client';
import type { Context } from './context';
import type { Health } from './monitoring/health';
import type { Watchdog } from './monitoring/watchdog';
import type { Readiness } from './readiness';
import type { Site } from './status-server';

export interface ServiceHost {
  context: Context;
  readiness: Readiness;
  metrics: Registry;
  watchdog: Watchdog;
  signal: AbortSignal;
}

export interface Service {
  name: string;
  /** The variables that it cannot start without. */
  needs: Parameters<Environment['required']>[0][];
  /** Whether a `trueup run` that names no service includes it. By default it does. */
  isConfigured?: (context: Context) => boolean;
  /** Runs until the signal aborts. It waits outages out, so whatever it throws ends the process. */
  run?(host: ServiceHost): Promise<void>;
  /** Called before the port opens, so that it can refuse to be served there. One service may. */
  serve?: (host: ServiceHost) => Promise<Site>;
}

/** The host knows none of the ledger's tables, so the app gives it these. */
export interface LedgerHooks {
  /** Runs once before the services do. It is tried again while the ledger is down. */
  onStart(context: Context, services: string[]): Promise<void>;
  readHealth(context: Context): Promise<Health>;
}
