import { createHash } from 'node:crypto';
import type { TableMapping, TableName } from '@trueup/mapping';

// Not "trueup": a role of that name would create its tables here instead of in public.
const HELPER_SCHEMA = 'trueup_cdc';

/** Debezium puts an underscore wherever Kafka would refuse a character. */
export const topicOfTable = (pipeline: string, { schema, table }: TableName): string =>
  `${pipeline}.${schema}.${table}`.replace(/[^\w.-]/g, '_');

export const topicsOf = (pipeline: string, source: TableMapping): string[] =>
  source.topics ?? [topicOfTable(pipeline, source.table)];

/** All that a pipeline's name names, so that two pipelines never meet. */
export function namesOf(pipeline: string) {
  // A slot's name has only a-z, 0-9 and _. The hash keeps my-shop apart from my_shop.
  const lowered = pipeline.toLowerCase().replaceAll('-', '_');
  const hash = createHash('sha256').update(pipeline).digest('hex').slice(0, 4);
  const identifier = lowered === pipeline ? pipeline : `${lowered}_${hash}`;
  const heartbeatTable = { schema: HELPER_SCHEMA, table: `${identifier}_heartbeat` };
  return {
    connector: pipeline,
    slot: identifier,
    publication: identifier,
    consumerGroup: `${pipeline}.projector`,
    heartbeatTable,
    heartbeatTopic: topicOfTable(pipeline, heartbeatTable),
    signalTable: { schema: HELPER_SCHEMA, table: `${identifier}_signal` },
  };
}
