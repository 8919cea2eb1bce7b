import { escapeControls } from '@trueup/text';
import type { Document, Table } from './document';
import { textTable } from './text-table';

/** For a terminal of this many columns. No text in it can start a line of its own. */
export function toText(
  { title, subtitle, verdict, warnings, facts, sections }: Document,
  width: number,
): string {
  const lines = (...texts: string[]) => texts.map(escapeControls).join('\n');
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
      ...section.tables.map((table) => tableText(table, width)),
    ]),
  ].join('\n\n');
}

function tableText({ caption, columns, rows }: Table, width: number): string {
  const body = textTable(
    columns.map(([heading, kind]) => (kind === 'figure' ? `${heading}>` : heading)),
    rows.map(({ cells }) => cells),
    width,
  );
  return caption ? `${escapeControls(caption)}\n${body}` : body;
}
