const WRITE = String.raw`\b(?:INSERT\s+INTO|MERGE\s+INTO|DELETE\s+FROM|UPDATE|TRUNCATE(?:\s+TABLE)?|COPY)\s+(?:ONLY\s+)?(?:public\.)?`;

/** The functions that write a table whose name they are given, and what precedes that argument. */
const WRITING_CALLS = [String.raw`copyRows(?:<\w+>)?\(\s*[\w.]+,`, String.raw`customerTotals\(`];

/** Stands for a table whose name is not written out where it is used. */
export const COMPUTED = '(computed)';

/** The tables that these migrations leave. */
export function createdTables(migrations: string[]): string[] {
  const tables = new Set<string>();
  const statements = /^(CREATE|DROP) (?:UNLOGGED )?TABLE (?:IF (?:NOT )?EXISTS )?(\w+)/gm;
  for (const [, verb, table = ''] of migrations.join('\n').matchAll(statements)) {
    if (verb === 'CREATE') tables.add(table);
    else tables.delete(table);
  }
  return [...tables];
}

/** The names that a source file writes to. Some may be no table's, such as the SET of an upsert. */
export function writtenNames(source: string): string[] {
  const code = source.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '');
  const patterns = [
    String.raw`(?<!FOR (?:NO KEY )?)${WRITE}(?:"?(\w+)|\$\{)`,
    ...WRITING_CALLS.map((call) => String.raw`(?<!function )\b${call}\s*(?:'(\w+)'|\S)`),
  ];
  return patterns.flatMap((pattern) =>
    [...code.matchAll(new RegExp(pattern, 'g'))].map(([, name]) => name ?? COMPUTED),
  );
}
