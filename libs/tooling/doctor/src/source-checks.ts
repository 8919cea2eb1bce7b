import { namesOf } from '@trueup/config';
import type { Fault } from '@trueup/errors';
import type { Setup } from './setup';
import { unreachable } from './unreachable';
import { NotChecked, type Verdict } from './verdict';

const KEYS_READ = 100_000;

export async function checkSource(setup: Setup): Promise<Verdict> {
  if (!setup.context.hasSource && setup.config.tables.length === 0)
    throw new NotChecked('no table is streamed');
  const { product, database, role } = await setup
    .reachSource()
    .catch(unreachable('the source database', 'TRUEUP_SOURCE_URL'));
  return { summary: `${product}, database ${database}, as ${role}` };
}

export async function checkWalLevel(setup: Setup): Promise<Verdict> {
  const { ownsConnector } = setup;
  const server = await setup.server();
  return { summary: 'logical', failures: await server.checkStreaming({ ownsConnector }) };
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
  const server = await setup.server();
  for (const { mapping } of tables)
    failures.push(...(await server.checkUniqueKey(mapping, KEYS_READ)));
  return { summary: "each table's replica identity carries its mapped key", failures };
}

export async function checkPrivileges(setup: Setup): Promise<Verdict> {
  const { tables } = await setup.tables();
  const server = await setup.server();
  const changes = setup.ownsConnector ? await setup.sourceChanges() : undefined;
  const { faults } = await server.checkPrivileges(tables, changes);
  return {
    summary: `${server.role} has all that it needs`,
    failures: await ifSafe(setup, faults),
  };
}

export async function checkPublication(setup: Setup): Promise<Verdict> {
  const changes = await setup.sourceChanges();
  const { publication } = namesOf(setup.config.name);
  const [tables, server] = [await setup.ownTables(), await setup.server()];
  const failures = await server.checkPublication(tables);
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
  if ((await setup.sourceChanges()).every(({ isAllowed }) => isAllowed)) return faults;
  const advice = 'Fix the keys first. Then this check gives the SQL for a DBA.';
  return faults.map(({ problem }) => ({ problem, advice }));
}
