import { isDeepStrictEqual } from 'node:util';
import {
  columnsOfParent,
  isFileFed,
  isSource,
  meaningOfRules,
  type Parent,
  parentColumn,
  parseTableName,
  type Rules,
  type TableMapping,
  tableOf,
} from '@trueup/mapping';
import { topicsOf } from './names';
import type { TableSettings } from './source-schema';
import { privacyFaults, spreadPrivacy } from './spread-privacy';

export type Section = 'sources' | 'context' | 'activity';
export type Refuse = (path: string[], message: string) => void;

interface Pipeline extends Record<Section, Record<string, TableSettings>> {
  name: string;
  timezone: string;
  rules: Rules;
}

const isName = (name: string) => parseTableName(name) !== undefined || /^[\w -]{1,63}$/.test(name);

/** Every table whose rows the ledger keeps. A parent is one, even if it is mapped as nothing else. */
export function mapTables(pipeline: Pipeline, refuse: Refuse): TableMapping[] {
  const { timezone } = pipeline;
  const mappings: TableMapping[] = [];
  const topics = new Map<string, string>();
  const add = (mapping: TableMapping, path: string[]) => {
    if (!isName(mapping.name)) {
      refuse(path, 'is not a table. Write schema.table, or a plain name for what files feed.');
    }
    for (const topic of isFileFed(mapping) ? [mapping.name] : topicsOf(pipeline.name, mapping)) {
      const other = topics.get(topic);
      if (other) refuse(path, `shares the topic ${topic} with ${other}. Map each table once.`);
      topics.set(topic, mapping.name);
    }
    mappings.push(mapping);
    return mapping;
  };

  const declared = (['sources', 'context', 'activity'] as const).flatMap((section) =>
    Object.entries(pipeline[section]).map(([name, { meaning, parents, ...rest }]) => {
      const mapping = { name, table: tableOf(name), meaning: { ...meaning, timezone }, ...rest };
      return { child: add(mapping, [section, name]), parents, path: [section, name] };
    }),
  );

  for (const { child, parents, path } of declared) {
    for (const [name, { table, via, key }] of Object.entries(parents)) {
      const at = [...path, 'parents', name];
      const { meaning, name: mappedAs } =
        mappings.find((one) => isDeepStrictEqual(one.table, tableOf(table))) ??
        add(bareTable(table, key ?? ['id'], timezone), at);
      const parent = { name, table: mappedAs, via, key: key ?? meaning.key };
      const problem = faultOf(parent, meaning.key, Object.keys(parents));
      if (problem) refuse(at, problem);
      // Reconciliation joins a table to its parents in the source database.
      if (!isFileFed(child) && !parseTableName(table)) {
        refuse(
          at,
          "is fed by files, so it cannot be a database table's parent. Map it as context.",
        );
      }
      (child.meaning.parents ??= []).push(parent);
    }
  }
  for (const { child, path } of declared) {
    if (child.meaning.key.some((column) => parentColumn(child.meaning, column))) {
      refuse([...path, 'key'], "names a parent's column. Use the table's own.");
    }
    lendColumns(child, mappings);
    for (const [mark, fault] of privacyFaults(child, mappings)) refuse([...path, mark], fault);
    Object.assign(child.meaning, meaningOfRules(pipeline.rules, child.meaning));
  }
  spreadPrivacy(mappings);
  refuseIdleRules(pipeline.rules, mappings, refuse);
  // Parents first, so that whatever walks the tables in order leaves no child waiting.
  return mappings.sort((a, b) => Number(!!a.meaning.parents) - Number(!!b.meaning.parents));
}

/** A rule about an attribute that no source has would pass every row, and look as if it checked. */
function refuseIdleRules(rules: Rules, mappings: TableMapping[], refuse: Refuse): void {
  const attributesOf = {
    attribute_missing: rules.attribute_missing.terms?.required ?? [],
    provider_unknown: rules.provider_unknown.terms ? ['provider'] : [],
  };
  const sources = mappings.filter(isSource);
  for (const [rule, attributes] of Object.entries(attributesOf)) {
    for (const name of attributes) {
      if (sources.some(({ meaning }) => Object.hasOwn(meaning.attributes ?? {}, name))) continue;
      const fault = `checks the attribute ${name}, which no source has. Map it with "attributes: {${name}: its_column}".`;
      refuse(['rules', rule], fault);
    }
  }
}

const bareTable = (name: string, key: string[], timezone: string): TableMapping => ({
  name,
  table: tableOf(name),
  meaning: { key, timezone },
  hints: { types: {} },
});

function faultOf(parent: Parent, mappedKey: string[], names: string[]): string | undefined {
  if (!isDeepStrictEqual(parent.key, mappedKey)) {
    return `must use the key that ${parent.table} is mapped by: [${mappedKey.join(', ')}].`;
  }
  if (parent.via.length !== mappedKey.length) {
    return `needs one "via" column for each of the key's: [${mappedKey.join(', ')}].`;
  }
  const later = names
    .slice(names.indexOf(parent.name))
    .find((name) => parent.via.some((column) => column.startsWith(`${name}.`)));
  return later && `is reached through ${later}, so that must be another parent, listed above it.`;
}

function lendColumns({ meaning: child }: TableMapping, mappings: TableMapping[]): void {
  for (const parent of child.parents ?? []) {
    for (const { meaning } of mappings.filter(({ name }) => name === parent.table)) {
      meaning.lent = [
        ...new Set([...(meaning.lent ?? []), ...columnsOfParent(child, parent)]),
      ].sort();
    }
  }
}
