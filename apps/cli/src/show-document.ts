import type { Document, Table } from '@trueup/documents';
import { inert } from './output';
import { table } from './table';

/** A report for the terminal. No text in it can start a line of its own. */
export function showDocument({
  title,
  subtitle,
  verdict,
  warnings,
  facts,
  sections,
}: Document): string {
  const lines = (...texts: string[]) => texts.map(inert).join('\n');
  const labelChars = Math.max(...facts.map(([label]) => label.length));
  return [
    lines(`${title}: ${subtitle}`),
    lines(
      verdict.headline.toUpperCase(),
      ...warnings.map((warning) => `! ${warning}`),
      ...verdict.lines,
    ),
    lines(...facts.map(([label, value]) => `${label.padEnd(labelChars)}  ${value}`)),
    ...sections.flatMap((section) => [
      lines(section.title, '-'.repeat(section.title.length), section.lead),
      ...section.tables.map(showTable),
    ]),
  ].join('\n\n');
}

function showTable({ caption, columns, rows }: Table): string {
  const body = table(
    columns.map(([heading, kind]) => (kind === 'figure' ? `${heading}>` : heading)),
    rows.map(({ cells }) => cells),
  );
  return caption ? `${inert(caption)}\n${body}` : body;
}
