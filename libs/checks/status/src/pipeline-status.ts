import type { Context } from '@trueup/host';
import { feedsFromKafka, ownsConnector } from './feeding';
import { type LedgerFacts, readLedger } from './ledger-status';
import { type Part, readPart } from './part';
import {
  type ConnectorFacts,
  type LagFacts,
  readConnector,
  readLag,
  readSource,
  type SourceFacts,
} from './stream-status';

/** The shape of `trueup status --json`, hence the style of the names of its members. */
export interface PipelineStatus {
  name: string;
  healthy: boolean;
  problems: string[];
  source: Part<SourceFacts>;
  connector: Part<ConnectorFacts>;
  lag: Part<LagFacts>;
  ledger: Part<LedgerFacts>;
}

/** The whole pipeline as plain JSON. A part that is down or not configured says so, and no more. */
export async function pipelineStatus(context: Context): Promise<PipelineStatus> {
  const { name } = context.config;
  const [source, connector, lag, ledger] = await Promise.all([
    readPart('The source database', () => readSource(context)),
    readPart('The connector', () => readConnector(context)),
    readPart('The lag is unknown', () => readLag(context)),
    readPart('The ledger database', () => readLedger(context)),
  ]);
  const problems = [
    ...[source, connector, lag, ledger].map(({ problem }) => problem),
    staleness(context, ledger),
  ].filter((problem) => problem !== null);
  return { name, healthy: problems.length === 0, problems, source, connector, lag, ledger };
}

/** With every service down, nothing is left to raise an alert, and Kafka's lag may be nil. */
function staleness(context: Context, ledger: Part<LedgerFacts>): string | null {
  const { config } = context;
  // Only our own connector is sure to have a heartbeat, without which silence may be an idle source.
  if (!('watermark' in ledger) || !feedsFromKafka(context) || !ownsConnector(context)) return null;
  const seconds = ledger.watermark_age_seconds;
  if (seconds === null) return 'The ledger has not yet caught up with the source';
  return seconds * 1000 > config.alerts.stale_after
    ? `The ledger is ${seconds} s behind the source`
    : null;
}
