import { readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { parse } from 'yaml';

const read = (...path) => readFileSync(packageFile(...path), 'utf8');

test('every rule links to a section of the runbooks', () => {
  const links = [...read('docs', 'runbooks.md').matchAll(/^## (\w+)$/gm)].map(
    ([, section]) => `docs/runbooks.md#${section}`,
  );
  const alerts = parse(read('infra', 'prometheus', 'rules.yml'))
    .groups.flatMap(({ rules }) => rules)
    .filter(({ alert }) => alert);
  expect(alerts).not.toEqual([]);
  for (const { annotations } of alerts) expect(links).toContain(annotations.runbook_url);
});
