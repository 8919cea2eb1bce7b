import {
  hasRows,
  loadSources,
  mappingChanged,
  outdatedSources,
  requireCurrentSchema,
} from '@trueup/store';
import { counted } from '@trueup/text';
import { given, type Setup } from './setup';
import { unreachable } from './unreachable';
import type { Verdict } from './verdict';

export function checkConfiguration({ context }: Setup): Promise<Verdict> {
  const { name, mappings } = context.config;
  const tables = counted(mappings.length, 'table');
  return Promise.resolve({ summary: `${context.env.configPath} maps ${tables}, as ${name}` });
}

export async function checkMigrations({ context }: Setup): Promise<Verdict> {
  const { ledger } = context;
  await ledger.query('SELECT').catch(unreachable('the ledger database', 'TRUEUP_DATABASE_URL'));
  await requireCurrentSchema(ledger);
  return { summary: "the ledger's tables are up to date" };
}

/** The services would refuse to start under a mapping that the stored rows do not follow. */
export async function checkMapping(setup: Setup): Promise<Verdict> {
  const { config, context } = setup;
  await given(checkMigrations(setup), 'it needs the ledger');
  const posted: string[] = [];
  for (const { id, name } of outdatedSources(await loadSources(context.ledger), config)) {
    if (await hasRows(context.ledger, id)) posted.push(name);
  }
  if (posted.length > 0) throw mappingChanged(posted);
  return { summary: 'the stored rows follow it' };
}
