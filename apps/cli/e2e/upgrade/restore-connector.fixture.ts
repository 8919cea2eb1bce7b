import { queryOne } from '@trueup/postgres';
import { eventually, stackSetting, type TestPipeline } from '@trueup/testing';

/** Connect refuses requests while it rebalances. */
const send = (method: string, path: string, body: string) =>
  eventually(async () => {
    const response = await fetch(stackSetting('TRUEUP_CONNECT_URL') + path, {
      method,
      headers: { 'content-type': 'application/json' },
      body,
    });
    const answer = await response.text();
    if (!response.ok && !answer.includes('already exists')) throw new Error(answer);
  });

/** Makes the release's connector, stopped, with a slot and an offset: its snapshot is long over. */
export async function restoreConnector(
  { name, source, env }: TestPipeline,
  settings: Record<string, string>,
): Promise<void> {
  const url = new URL(env.TRUEUP_SOURCE_URL ?? '');
  const config = {
    ...settings,
    'database.hostname': url.hostname,
    'database.port': url.port,
    'database.user': decodeURIComponent(url.username),
    'database.password': decodeURIComponent(url.password),
    'database.dbname': url.pathname.slice(1),
  };
  const { lsn } = await queryOne<{ lsn: string }>(
    source,
    "SELECT lsn - '0/0' AS lsn FROM pg_create_logical_replication_slot($1, 'pgoutput')",
    [name],
  );
  // Debezium would skip a change that lay just at its offset, so an empty commit goes there.
  await source.query('SELECT pg_current_xact_id()');

  await send('POST', '/connectors', JSON.stringify({ name, config, initial_state: 'STOPPED' }));
  // As text, which keeps the LSN out of a float.
  const offset = `{"lsn": ${lsn}, "lsn_proc": ${lsn}, "lsn_commit": ${lsn}, "ts_usec": 0}`;
  await send(
    'PATCH',
    `/connectors/${name}/offsets`,
    `{"offsets": [{"partition": {"server": "${name}"}, "offset": ${offset}}]}`,
  );
}
