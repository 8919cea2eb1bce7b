import { namesOf } from '@trueup/config';
import { errorCode, type Fault, faultOf } from '@trueup/errors';
import {
  connectorGrants,
  privilegeFaults,
  publicationFaults,
  readingGrants,
  requireUniqueKey,
  slotRoomFaults,
  walFaults,
} from '@trueup/source-postgres';
import type { Setup } from './setup';
import { unreachable } from './unreachable';
import { NotChecked, type Verdict } from './verdict';

const KEYS_READ = 100_000;
const INSUFFICIENT_PRIVILEGE = '42501';

export async function checkSource(setup: Setup): Promise<Verdict> {
  if (!setup.context.hasSource && setup.config.tables.length === 0)
    throw new NotChecked('no table is streamed');
  const { version, database, role } = await setup
    .reachSource()
    .catch(unreachable('the source database', 'TRUEUP_SOURCE_URL'));
  return { summary: `Postgres ${version}, database ${database}, as ${role}` };
}

export async function checkWalLevel(setup: Setup): Promise<Verdict> {
  const { name } = setup.streamingConfig;
  const server = await setup.server();
  const room = setup.ownsConnector ? await slotRoomFaults(setup.context.source, name, server) : [];
  return { summary: 'logical', failures: [...walFaults(server), ...room] };
}

export async function checkColumns(setup: Setup): Promise<Verdict> {
  const { tables, columnFaults } = await setup.tables();
  const count = tables.reduce((sum, { columns }) => sum + columns.length, 0);
  return {
    summary: `all ${count} mapped columns exist, and are of types that serve`,
    failures: columnFaults,
  };
}

export async function checkKeys(setup: Setup): Promise<Verdict> {
  const { tables, keyFaults } = await setup.tables();
  if (tables.length === 0) throw new NotChecked('it needs the mapped tables');
  const failures = [...keyFaults];
  for (const { mapping } of tables) {
    await requireUniqueKey(setup.context.source, mapping, KEYS_READ).catch((error: unknown) => {
      // The check of privileges reports that.
      if (errorCode(error) !== INSUFFICIENT_PRIVILEGE) failures.push(faultOf(error));
    });
  }
  return { summary: "each table's replica identity carries its mapped key", failures };
}

export async function checkPrivileges(setup: Setup): Promise<Verdict> {
  const { tables } = await setup.tables();
  const [server, { source }] = [await setup.server(), setup.context];
  const grants = await readingGrants(source, tables, server);
  if (setup.ownsConnector)
    grants.push(...(await connectorGrants(source, setup.config.name, server)));
  const changes = setup.ownsConnector ? (await setup.sourcePlan()).changes : [];
  const failures = privilegeFaults(changes, grants, server);
  return {
    summary: `${server.role} has all that it needs`,
    failures: await ifSafe(setup, failures),
  };
}

export async function checkPublication(setup: Setup): Promise<Verdict> {
  const { changes } = await setup.sourcePlan();
  const { publication } = namesOf(setup.config.name);
  const [tables, server] = [await setup.ownTables(), await setup.server()];
  const failures = await publicationFaults(setup.context.source, publication, tables, server);
  if (changes.length === 0) return { summary: `${publication} has every mapped table`, failures };
  if (!(await setup.isApplied()))
    return { summary: 'yet to be made ready; see: trueup connector apply --dry-run', failures };

  const work = changes.map(({ what }) => what).join('; ');
  const problem = `The connector misses changes, since someone has yet to ${work}.`;
  const lack = changes.every(({ isAllowed }) => isAllowed)
    ? { problem, advice: 'Run: trueup connector apply' }
    : {
        problem,
        advice:
          'Have a DBA run the SQL under "privileges". Then, for what was missed, run: trueup connector apply && trueup reconcile --all --repair',
      };
  return { summary: publication, failures: [...failures, lack] };
}

/** SQL that would publish a table with no replica identity would make its updates fail. */
async function ifSafe(setup: Setup, faults: Fault[]): Promise<Fault[]> {
  if (!setup.ownsConnector || (await setup.tables()).keyFaults.length === 0) return faults;
  if ((await setup.sourcePlan()).changes.every(({ isAllowed }) => isAllowed)) return faults;
  const advice = 'Fix the keys first. Then this check gives the SQL for a DBA.';
  return faults.map(({ problem }) => ({ problem, advice }));
}
