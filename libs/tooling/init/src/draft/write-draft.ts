import type { Draft } from './draft-mapping';
import type { DraftSource } from './draft-source';
import type { Remarks } from './remarks';

const WIDTH = 100;
const MAX_LEFT_OUT = 200;

/** The text of `trueup.yaml`. `schemaFile` is the JSON Schema's name, if one lies beside it. */
export function writeDraft(
  { settings, remarks, sources, leftOut }: Draft,
  schemaFile?: string,
): string {
  const lines = [
    ...(schemaFile ? [`# yaml-language-server: $schema=${schemaFile}`] : []),
    '# Written by trueup init. Look at each line marked CHECK, then run: trueup preview',
    '',
    '# Names the topics, the connector, and the slot and publication in the source.',
    `name: ${flow(settings.name)}`,
    ...commentsOn(remarks, 'timezone'),
    `timezone: ${flow(settings.timezone)}`,
    `reporting_currency: ${flow(settings.reporting_currency)}`,
    '',
    '# A balance is what the customer owes: a CHARGE raises it, and a PAYMENT lowers it and is revenue.',
    ...commentsOn(remarks, 'sources'),
    'sources:',
    ...sources.flatMap((source) => [...indent(linesOf(source)), '']),
    ...leftOut
      .slice(0, MAX_LEFT_OUT)
      .flatMap(({ table, reason, draft }) =>
        indent([
          ...comment(`Left out ${table.name}: ${reason}.`),
          ...(draft ? [...linesOf(draft).map((line) => `# ${line}`), ''] : []),
        ]),
      ),
    ...(leftOut.length > MAX_LEFT_OUT
      ? [`  # Left out ${leftOut.length - MAX_LEFT_OUT} more tables.`]
      : []),
  ];
  return `${lines.join('\n').trimEnd()}\n`;
}

function linesOf({ table, settings, remarks }: DraftSource): string[] {
  const body = Object.entries(settings).flatMap(([name, value]) => [
    ...commentsOn(remarks, name),
    ...(flow(value) === '{}' ? [] : setting(name, value)),
  ]);
  return [`${flow(table.name)}:`, ...indent(body)];
}

/** On one line where that fits, and otherwise on a line for each part. */
function setting(name: string, value: unknown): string[] {
  const line = `${flow(name)}: ${flow(value)}`;
  if (!isGroup(value) || (line.length <= WIDTH - 8 && name !== 'parents')) return [line];
  return [`${flow(name)}:`, ...indent(Object.entries(value).flatMap((part) => setting(...part)))];
}

const isGroup = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

// YAML would read True, NULL and 007 as something else than their text.
const PLAIN = /^(?!(True|TRUE|False|FALSE|null|Null|NULL)$)([A-Za-z_][\w./-]*|0|[1-9]\d*)$/;

function flow(value: unknown): string {
  if (typeof value === 'string') return PLAIN.test(value) ? value : escape(JSON.stringify(value));
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  if (!isGroup(value)) return 'null';
  const parts = Object.entries(value).map(([name, part]) => `${flow(name)}: ${flow(part)}`);
  return parts.length > 0 ? `{ ${parts.join(', ')} }` : '{}';
}

/** A name or a value from the source must not end a line, and so become a setting. */
const escape = (text: string) =>
  text.replace(
    /[\p{Cc}\u00a0\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffd]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const commentsOn = ({ all }: Remarks, name: string): string[] =>
  all
    .filter((remark) => remark.setting === name)
    .flatMap(({ text, needsCheck }) => comment(needsCheck ? `CHECK: ${text}` : text));

const WRAP = new RegExp(String.raw`\S.{0,${WIDTH - 8}}(?= |$)|\S+`, 'g');
const comment = (text: string): string[] =>
  (escape(text).match(WRAP) ?? []).map((line) => `# ${line}`);

const indent = (lines: string[]) => lines.map((line) => line && `  ${line}`);
