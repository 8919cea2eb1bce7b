import { KafkaConnect } from '@trueup/connector';
import { stackSetting } from './create-database';
import type { TestPipeline } from './test-pipeline';

/**
 * A connector as a user would have it: Debezium's defaults, and no heartbeat. It takes the
 * pipeline's name, so that closing the pipeline deletes it.
 */
export async function startUsersConnector(
  { name, env }: TestPipeline,
  settings: Record<string, string>,
): Promise<void> {
  const { hostname, port, username, password, pathname } = new URL(env.TRUEUP_SOURCE_URL ?? '');
  await new KafkaConnect(stackSetting('TRUEUP_CONNECT_URL'), name).put({
    'connector.class': 'io.debezium.connector.postgresql.PostgresConnector',
    'plugin.name': 'pgoutput',
    'database.hostname': hostname,
    'database.port': port,
    'database.user': username,
    'database.password': decodeURIComponent(password),
    'database.dbname': pathname.slice(1),
    'slot.name': `theirs_${name}`,
    // By default the fence would learn only every 10 s how far the connector has read.
    'status.update.interval.ms': '500',
    'key.converter': 'org.apache.kafka.connect.json.JsonConverter',
    'value.converter': 'org.apache.kafka.connect.json.JsonConverter',
    ...settings,
  });
}
