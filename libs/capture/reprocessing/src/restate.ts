import { isDeepStrictEqual } from 'node:util';
import { widenConnector } from '@trueup/connector';
import type { Change, Origin } from '@trueup/decide';
import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import {
  isFileFed,
  keepsDetails,
  mappedColumns,
  roleOf,
  type TableMapping,
  type TableMeaning,
  tableOf,
} from '@trueup/mapping';
import type { Database } from '@trueup/postgres';
import { concealStored, Privacy } from '@trueup/privacy';
import { sourceOf } from '@trueup/source-postgres';
import {
  audit,
  dropDetails,
  inWriteTransaction,
  liveRowPages,
  loadSources,
  outdatedSources,
  requireCurrentSchema,
  saveSource,
  type StoredSource,
} from '@trueup/store';
import { rebuildWindows } from '@trueup/windows';
import { addWriteCounts, emptyWriteCounts, type WriteCounts, writeBatch } from '@trueup/write-path';
import { operatorOrigin } from './reread';
import { rereadTable } from './reread-table';

export interface Restatement extends WriteCounts {
  tables: string[];
}

/** Brings stored rows in line with a changed mapping. If it is cut short, it can be run again. */
export async function restate(
  context: Context,
  actor: string,
  restateEnrichment: (ledger: Database) => Promise<void>,
  onProgress: (tally: WriteCounts) => void = () => undefined,
): Promise<Restatement> {
  const { ledger, config } = context;
  await requireCurrentSchema(ledger);
  const known = await loadSources(ledger);
  const outdated = outdatedSources(known, config);
  const tables = outdated.map(({ name }) => name);
  const total = emptyWriteCounts();
  if (outdated.length === 0) return { ...total, tables };

  const plans = await Promise.all(outdated.map((stored) => planFor(context, stored)));
  // First, so that every change that the reread does not see has the columns that were gained.
  if (plans.some(({ way }) => way === 'reread')) await widenConnector(context, () => undefined);
  // A child must find its parents as the new mapping keeps them.
  plans.sort((a, b) => Number(!!a.mapping.meaning.parents) - Number(!!b.mapping.meaning.parents));
  const auditId = await inWriteTransaction(ledger, 'history alone', async (tx) => {
    for (const mapping of config.mappings) {
      if (!known.has(mapping.name)) await saveSource(tx, mapping, 'current');
    }
    for (const { mapping, way } of plans) {
      await saveSource(tx, mapping, way === 'retry' ? 'restating' : 'incomplete');
      if (!keepsDetails(mapping.meaning)) await dropDetails(tx, mapping.name);
    }
    // Without the right key this is refused here, while nothing has changed.
    await Privacy.open(tx, context.env, await loadSources(tx));
    const changes = plans.map(({ stored, mapping, way }) => ({
      table: stored.name,
      way,
      from: stored.meaning,
      to: mapping.meaning,
    }));
    const adopted = config.mappings.map(({ name }) => name).filter((name) => !known.has(name));
    return audit(tx, { actor, action: 'restate', details: { changes, adopted } });
  });
  const origin = operatorOrigin('restatement', auditId);
  const onPage = (tally: WriteCounts) => {
    addWriteCounts(total, tally);
    onProgress(total);
  };

  await concealStored(ledger, context.env, tables);
  for (const plan of plans) {
    if (plan.way === 'reread') await rereadTable(context, plan.mapping, origin, onPage);
    else await retryStoredRows(context, plan, origin, onPage);
  }
  await rebuildWindows(ledger, config.timezone);
  for (const { mapping, way } of plans)
    await saveSource(ledger, mapping, way === 'withdraw' ? 'withdrawn' : 'current');
  await restateEnrichment(ledger);
  return { ...total, tables };
}

interface Plan {
  stored: StoredSource;
  mapping: TableMapping;
  way: 'retry' | 'reread' | 'withdraw';
}

/** The stored columns will do unless the mapping needs others, or keys its rows differently. */
async function planFor(context: Context, stored: StoredSource): Promise<Plan> {
  const { name, meaning, state } = stored;
  const mapping = context.config.mappings.find((source) => source.name === name);
  if (!mapping) {
    const table = tableOf(name);
    return { stored, mapping: { name, table, meaning, hints: { types: {} } }, way: 'withdraw' };
  }
  const lacking = mappedColumns(mapping.meaning).filter(
    (column) =>
      !mappedColumns(meaning).includes(column) ||
      (roleOf(meaning, column) === 'filter' && roleOf(mapping.meaning, column) !== 'filter') ||
      isNoLongerMarked(column, meaning, mapping.meaning),
  );
  if (!isDeepStrictEqual(meaning.key, mapping.meaning.key)) lacking.push('another key');
  if (!isDeepStrictEqual(meaning.parents, mapping.meaning.parents) && mapping.meaning.parents)
    lacking.push('its parents');
  if (state === 'incomplete' || state === 'withdrawn') lacking.push('all of its rows');

  // Nothing of it is left to restate, and importing its files again brings it back.
  if (isFileFed(mapping) && state === 'withdrawn') return { stored, mapping, way: 'retry' };

  const isInSource =
    context.hasSource &&
    !isFileFed(mapping) &&
    (await sourceOf(context).catalog.hasTable(mapping.table));
  // A mapping that does not fit the table is refused before it reverses anything.
  if (isInSource) await sourceOf(context).rows.table(mapping);
  if (lacking.length === 0) return { stored, mapping, way: 'retry' };
  if (isInSource) return { stored, mapping, way: 'reread' };
  throw new UserError(
    `The new mapping of ${name} needs what the ledger has not stored: ${lacking.join(', ')}.`,
    isFileFed(mapping)
      ? 'Give it a new name and run this again, which reverses its rows. Then import its files under that name.'
      : 'Set TRUEUP_SOURCE_URL to the database that has the table, or ingest the dumps into a new ledger.',
  );
}

/** Neither a hash nor four digits can be turned back into the value. */
const isNoLongerMarked = (column: string, before: TableMeaning, after: TableMeaning) =>
  (['personal', 'cards'] as const).some(
    (mark) => before[mark]?.includes(column) && !after[mark]?.includes(column),
  );

async function retryStoredRows(
  context: Context,
  { stored, mapping, way }: Plan,
  origin: Origin,
  onPage: (tally: WriteCounts) => void,
) {
  for await (const page of liveRowPages(context.ledger, stored.id)) {
    const changes = page.map(({ key, row }): Change => ({
      action: 'retry',
      source: mapping,
      key,
      fields: way === 'withdraw' ? null : row.fields,
      revision: row.revision,
      message: { origin, key: null, value: null },
    }));
    onPage((await writeBatch(context, changes)).tally);
  }
}
