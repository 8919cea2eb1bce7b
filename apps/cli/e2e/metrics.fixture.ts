import { readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { parse } from 'yaml';

interface Rule {
  expr: string;
  record?: string;
  annotations?: { summary: string };
}
interface Panel {
  targets?: { expr: string; legendFormat: string }[];
}
export interface Sample {
  name: string;
  labels: Record<string, string>;
  value: number;
}

const read = (...path: string[]) => readFileSync(packageFile('infra', ...path), 'utf8');
const found = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map(([, one]) => one ?? '');
const labelsIn = (text = '') =>
  Object.fromEntries(
    [...text.matchAll(/(\w+)="([^"]*)"/g)].map(([, name = '', value = '']) => [name, value]),
  );

/** Prometheus adds these two itself. */
const isOurs = (label: string) => label !== 'job' && label !== 'instance';

export const parseSamples = (exposition: string): Sample[] =>
  [...exposition.matchAll(/^(\w+)(\{.*\})? (\S+)$/gm)].map(([, name = '', labels, value]) => ({
    name,
    labels: labelsIn(labels),
    value: Number(value),
  }));

/** Whatever the rules and the dashboard ask for that neither these samples nor a rule gives. */
export function unexported(samples: Sample[]): string[] {
  const { groups } = parse(read('prometheus', 'rules.yml')) as { groups: { rules: Rule[] }[] };
  const { panels } = JSON.parse(read('grafana', 'dashboards', 'trueup.json')) as {
    panels: Panel[];
  };
  const rules = groups.flatMap((group) => group.rules);
  const queries = [
    ...rules.map(({ expr, annotations }) => `${expr} ${annotations?.summary ?? ''}`),
    ...panels.flatMap(({ targets = [] }) =>
      targets.map((one) => `${one.expr} ${one.legendFormat}`),
    ),
  ];

  return queries.flatMap((query) => {
    const selectors = [...query.matchAll(/([\w:]*(?:trueup|process)_[\w:]+)(\{.*?\})?/g)];
    const named = [
      ...found(query, /\b(?:by|on) \((.*?)\)/g).flatMap((list) => list.split(', ')),
      ...found(query, /\{\{ ?(?:\$labels\.)?(\w+)/g),
      ...found(query, /(\w+)[=!]~/g),
    ].filter(isOurs);
    return selectors.flatMap(([, name = '', matchers]) => {
      if (rules.some(({ record }) => record === name)) return [];
      const wanted = Object.entries(labelsIn(matchers)).filter(([label]) => isOurs(label));
      const isExported = samples.some(
        (sample) =>
          sample.name === name &&
          wanted.every(([label, value]) => sample.labels[label] === value) &&
          named.every((label) => label in sample.labels),
      );
      return isExported ? [] : [`${name} in: ${query}`];
    });
  });
}
